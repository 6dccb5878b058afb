package io.hdfslbm.state;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.FileNotFoundException;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.log4j.Appender;

/**
 * Where hdfs-lbm keeps its state in HDFS. It names users' paths, so only the superuser may look
 * inside.
 */
public record StateFolder(DistributedFileSystem fs) implements StateStore {
  static final Path ROOT = new Path(HdfsPaths.STATE);
  static final Path LOCK = new Path(ROOT, "lock");

  /** Hadoop's NameNodeConnector insists on a lock file of its own. */
  public static final Path CONNECTOR_ID = new Path(ROOT, "connector.id");

  private static final FsPermission PRIVATE_FOLDER = new FsPermission((short) 0700);
  private static final FsPermission PRIVATE_FILE = new FsPermission((short) 0600);
  private static final String DRAFT = ".tmp";

  /** Makes the folder, or makes it private if somebody else did. */
  void prepare() throws IOException {
    FileStatus status;
    try {
      status = fs.getFileStatus(ROOT);
    } catch (FileNotFoundException first) {
      // Apart, or /system would be private too.
      Path above = ROOT.getParent();
      long modified = fs.exists(above) ? fs.getFileStatus(above).getModificationTime() : 0;
      fs.mkdirs(above);
      fs.mkdirs(ROOT, PRIVATE_FOLDER);
      // That time is the only record of when the Balancer or the Mover last ran.
      fs.setTimes(above, modified, -1);
      return;
    }
    if (status.getPermission().toShort() != PRIVATE_FOLDER.toShort()) {
      fs.setPermission(ROOT, PRIVATE_FOLDER);
    }
    String user = UserGroupInformation.getCurrentUser().getShortUserName();
    if (!status.getOwner().equals(user)) {
      fs.setOwner(ROOT, user, null);
    }
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    return statuses(folder)
        .filter(file -> !isDraft(file))
        .map(
            file ->
                new Entry(
                    folder + "/" + file.getPath().getName(),
                    file.getLen(),
                    Instant.ofEpochMilli(file.getModificationTime())))
        .toList();
  }

  /** Empty if there is no such file. */
  public Optional<Instant> modified(String name) throws IOException {
    return statuses(name).findAny().map(file -> Instant.ofEpochMilli(file.getModificationTime()));
  }

  @Override
  public InputStream open(String name) throws IOException {
    return fs.open(new Path(ROOT, name));
  }

  @Override
  public void replace(String name, Content content) throws IOException {
    write(name, content, Options.Rename.OVERWRITE);
  }

  @Override
  public void createOnce(String name, Content content) throws IOException {
    try {
      write(name, content, Options.Rename.NONE);
    } catch (FileAlreadyExistsException another) {
      // The first one stands.
    }
  }

  private void write(String name, Content content, Options.Rename how) throws IOException {
    Path file = new Path(ROOT, name);
    Path draft = file.suffix("." + UUID.randomUUID() + DRAFT);
    try {
      try (OutputStream out = new Draft(createNew(draft.toString()))) {
        content.writeTo(out);
      }
      fs.rename(draft, file, how);
    } catch (IOException | RuntimeException e) {
      try {
        fs.delete(draft, false);
      } catch (IOException leftForTheSweep) {
        e.addSuppressed(leftForTheSweep);
      }
      throw e;
    }
  }

  @Override
  public Appender create(String name) throws IOException {
    FSDataOutputStream out = createNew(name);
    return new Appender() {
      @Override
      public void append(byte[] bytes) throws IOException {
        out.write(bytes);
        out.hsync();
      }

      @Override
      public void close() {
        IOUtils.closeStream(out);
      }
    };
  }

  @Override
  public void touch(String name) throws IOException {
    fs.createFile(new Path(ROOT, name)).replicate().recursive().overwrite(true).build().close();
  }

  @Override
  public Lease lock() throws IOException {
    return LeaseLock.acquire(fs.getUri(), fs.getConf());
  }

  @Override
  public Optional<PauseNotice> pauseNotice() throws IOException {
    return new PauseSwitch(fs).notice();
  }

  @Override
  public void halt(String problem, String remedy) throws IOException {
    new PauseSwitch(fs).halt(problem, remedy);
  }

  /**
   * A stream of HDFS that has failed throws the very same exception again when it is closed, which
   * a try-with-resources turns into "Self-suppression not permitted".
   */
  private static final class Draft extends FilterOutputStream {
    Draft(OutputStream out) {
      super(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
    }

    @Override
    public void flush() {}

    @Override
    public void close() throws IOException {
      try {
        out.close();
      } catch (IOException e) {
        throw new IOException(LbmException.gist(e), e);
      }
    }
  }

  /** Starts a replicated file, which unlike a striped one can be synced as it grows. */
  private FSDataOutputStream createNew(String name) throws IOException {
    prepare();
    return fs.createFile(new Path(ROOT, name))
        .overwrite(false)
        .replicate()
        .recursive()
        .permission(PRIVATE_FILE)
        .build();
  }

  @Override
  public void recover(String name) throws IOException {
    fs.recoverLease(new Path(ROOT, name));
  }

  @Override
  public void delete(String name) throws IOException {
    fs.delete(new Path(ROOT, name), false);
  }

  @Override
  public void sweep(String folder, Instant now) throws IOException {
    for (FileStatus file : statuses(folder).filter(StateFolder::isDraft).toList()) {
      if (file.getModificationTime() < now.minus(Duration.ofDays(1)).toEpochMilli()) {
        fs.delete(file.getPath(), false);
      }
    }
  }

  private Stream<FileStatus> statuses(String folder) throws IOException {
    try {
      return Arrays.stream(fs.listStatus(new Path(ROOT, folder)));
    } catch (FileNotFoundException notMadeYet) {
      return Stream.empty();
    }
  }

  private static boolean isDraft(FileStatus file) {
    return file.getPath().getName().endsWith(DRAFT);
  }
}
