package io.hdfslbm.hdfs;

import com.google.common.util.concurrent.RateLimiter;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.fs.InvalidPathException;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.UnresolvedLinkException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DirectoryListing;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.UnresolvedPathException;
import org.jspecify.annotations.Nullable;

/** Asks where files are, at a limited rate and without opening them. */
public final class FileLookup {
  /** For fewer files than this, even asking for the size of their folder does not pay. */
  private static final int LEAST_TO_LIST = 8;

  /** A listing also returns the files that we did not ask for, under the NameNode's lock. */
  private static final int MOST_ENTRIES_PER_WANTED = 4;

  /** The entries of one folder that a search for a group looks at. */
  private static final int MOST_SEARCHED = 100_000;

  private static final List<Class<? extends Exception>> NO_SUCH_FILE =
      List.of(
          FileNotFoundException.class,
          ParentNotDirectoryException.class,
          InvalidPathException.class,
          UnresolvedLinkException.class,
          UnresolvedPathException.class);

  @FunctionalInterface
  private interface Call<T> {
    @Nullable T send() throws IOException;
  }

  private final DFSClient client;
  private final RateLimiter rate;

  FileLookup(DFSClient client, int callsPerSecond) {
    this.client = client;
    this.rate = RateLimiter.create(callsPerSecond);
  }

  /** Empty if the path is gone, or is not a file. */
  public Optional<LocatedFile> find(String path) throws IOException {
    Optional<LocatedFile> file = findAsNamed(path);
    if (file.isPresent() && HdfsPaths.isInSnapshot(path)) {
      // A snapshot shows a file as closed even while it is being written.
      Optional<LocatedFile> live = findById(file.get().id()).map(found -> found.named(path));
      return live.isPresent() ? live : file;
    }
    return file;
  }

  public Optional<LocatedFile> findById(long fileId) throws IOException {
    // The NameNode turns an id into the inode's last path, where another file may be by now.
    return findAsNamed(HdfsPaths.ofInode(fileId)).filter(file -> file.id() == fileId);
  }

  /**
   * The file that has a group of one that is gone from this path. A concat takes files only from
   * its own folder, and a snapshot is of a folder above.
   */
  public Optional<HdfsFile> findHeir(String path, long group) throws IOException {
    List<HdfsFile> heirs = new ArrayList<>();
    Consumer<LocatedFile> consider =
        file ->
            Optional.of(file.toFile())
                .filter(each -> each.group(group).isPresent())
                .ifPresent(heirs::add);
    for (String folder = path; heirs.isEmpty() && !folder.equals("/"); ) {
      folder = HdfsPaths.parent(folder);
      String above = folder;
      if (ask(() -> client.getFileInfo(above))
          .filter(HdfsFileStatus::isSnapshotEnabled)
          .isPresent()) {
        List<String> snapshots = new ArrayList<>();
        list(HdfsPaths.child(above, ".snapshot"), MOST_SEARCHED, snapshots::add, file -> {});
        for (int i = snapshots.size() - 1; i >= 0 && heirs.isEmpty(); i--) {
          findAsNamed(snapshots.get(i) + path.substring(above.equals("/") ? 0 : above.length()))
              .ifPresent(consider);
        }
      }
    }
    if (heirs.isEmpty()) {
      list(HdfsPaths.parent(path), MOST_SEARCHED, folder -> {}, consider);
    }
    return heirs.stream().findFirst();
  }

  /** Reports those of the named files in one folder that exist. */
  public void findIn(String folder, Set<String> names, Consumer<LocatedFile> found)
      throws IOException {
    if (names.size() >= LEAST_TO_LIST
        && !HdfsPaths.isInSnapshot(folder)
        && !HdfsPaths.isByInode(folder + "/")) {
      Optional<HdfsFileStatus> status =
          ask(() -> client.getFileInfo(folder)).filter(HdfsFileStatus::isDirectory);
      if (status.isEmpty()) {
        return;
      }
      if (status.get().getChildrenNum() <= (long) MOST_ENTRIES_PER_WANTED * names.size()) {
        list(
            folder,
            Long.MAX_VALUE,
            subfolder -> {},
            file -> {
              if (names.contains(HdfsPaths.name(file.name()))) {
                found.accept(file);
              }
            });
        return;
      }
    }
    for (String name : names) {
      find(HdfsPaths.child(folder, name)).ifPresent(found);
    }
  }

  /** Reports a folder's entries, up to about {@code most} of them, and returns their number. */
  public long list(String folder, long most, Consumer<String> folders, Consumer<LocatedFile> files)
      throws IOException {
    long entries = 0;
    Optional<DirectoryListing> page = listAfter(folder, HdfsFileStatus.EMPTY_NAME);
    while (page.isPresent()) {
      for (HdfsFileStatus entry : page.get().getPartialListing()) {
        String path = HdfsPaths.child(folder, entry.getLocalName());
        if (entry.isDirectory()) {
          folders.accept(path);
        }
        asFile(path, entry).ifPresent(files);
        entries++;
      }
      page =
          page.get().hasMore() && entries < most
              ? listAfter(folder, page.get().getLastName())
              : Optional.empty();
    }
    return entries;
  }

  private Optional<DirectoryListing> listAfter(String folder, byte[] name) throws IOException {
    return ask(() -> client.listPaths(folder, name, true));
  }

  private Optional<LocatedFile> findAsNamed(String path) throws IOException {
    // Asking for a block token would be logged as an open.
    return ask(() -> client.getLocatedFileInfo(path, false))
        .flatMap(status -> asFile(path, status));
  }

  private static Optional<LocatedFile> asFile(String path, HdfsFileStatus status) {
    return status instanceof HdfsLocatedFileStatus located && located.isFile()
        ? Optional.of(new LocatedFile(path, located))
        : Optional.empty();
  }

  private <T> Optional<T> ask(Call<T> call) throws IOException {
    rate.acquire();
    try {
      return Optional.ofNullable(call.send());
    } catch (IOException e) {
      if (NO_SUCH_FILE.stream().anyMatch(type -> NameNodeFailures.is(e, type))) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
