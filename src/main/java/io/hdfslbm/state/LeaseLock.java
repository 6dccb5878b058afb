package io.hdfslbm.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.hdfs.NameNodeFailures;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.AlreadyBeingCreatedException;
import org.apache.hadoop.hdfs.protocol.RecoveryInProgressException;
import org.apache.hadoop.io.IOUtils;

/**
 * The right to move blocks: the HDFS lease on an empty file. The lease of a process that has died
 * lapses after a minute, or at once for a successor that can see that it is gone.
 *
 * <p>The file is never deleted or overwritten. NameNodeConnector's lock does both, so two programs
 * that start together can each come to believe that they hold it.
 */
final class LeaseLock implements StateStore.Lease {
  private static final String HOLDER = "user.holder";
  private static final String PROCESS = "user.process";

  /** A client of its own, so that no other writing renews a lease that could not be released. */
  private final DistributedFileSystem fs;

  private final FSDataOutputStream lease;
  private final String holder;

  private LeaseLock(DistributedFileSystem fs, FSDataOutputStream lease) {
    this.fs = fs;
    this.lease = lease;
    this.holder = ThisProcess.name() + ", " + fs.getClient().getClientName();
  }

  static LeaseLock acquire(URI uri, Configuration conf) throws IOException {
    DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(uri, conf);
    try {
      new StateFolder(fs).prepare();
      LeaseLock lock = new LeaseLock(fs, takeLease(fs));
      fs.setXAttr(StateFolder.LOCK, PROCESS, ThisProcess.id().getBytes(UTF_8));
      fs.setXAttr(StateFolder.LOCK, HOLDER, lock.holder.getBytes(UTF_8));
      return lock;
    } catch (IOException | RuntimeException e) {
      IOUtils.closeStream(fs);
      throw e;
    }
  }

  private static FSDataOutputStream takeLease(DistributedFileSystem fs) throws IOException {
    try {
      if (!fs.exists(StateFolder.LOCK)) {
        return fs.createFile(StateFolder.LOCK).overwrite(false).replicate().build();
      }
      if (attribute(fs, PROCESS).filter(ThisProcess::hasSurelyDied).isPresent()) {
        fs.recoverLease(StateFolder.LOCK);
      }
      return fs.append(StateFolder.LOCK);
    } catch (IOException e) {
      if (NameNodeFailures.is(e, AlreadyBeingCreatedException.class)
          || NameNodeFailures.is(e, FileAlreadyExistsException.class)
          || NameNodeFailures.is(e, RecoveryInProgressException.class)) {
        throw new LbmException(
                Reason.LOCK_HELD,
                Units.format(
                    "Another hdfs-lbm (%s) holds the lock %s.",
                    currentHolder(fs), StateFolder.LOCK),
                "Run again when it has finished. A daemon lets go when it is paused. After a crash, the lock lapses within a minute.")
            .causedBy(e);
      }
      throw e;
    }
  }

  @Override
  public void checkHeld() throws IOException {
    String current = currentHolder(fs);
    if (!current.equals(holder)) {
      throw new LbmException(
          Reason.LOCK_HELD,
          "This process has lost the lock " + StateFolder.LOCK + " to " + current + ".",
          "Run again when that one has finished.");
    }
  }

  private static String currentHolder(DistributedFileSystem fs) throws IOException {
    try {
      return attribute(fs, HOLDER).orElse("a process that is just starting");
    } catch (FileNotFoundException e) {
      return "whoever deleted it";
    }
  }

  private static Optional<String> attribute(DistributedFileSystem fs, String name)
      throws IOException {
    return Optional.ofNullable(fs.getXAttrs(StateFolder.LOCK).get(name))
        .map(value -> new String(value, UTF_8));
  }

  @Override
  public void close() {
    IOUtils.closeStream(lease);
    IOUtils.closeStream(fs);
  }
}
