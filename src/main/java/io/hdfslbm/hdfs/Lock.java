package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.AlreadyBeingCreatedException;
import org.apache.hadoop.hdfs.protocol.RecoveryInProgressException;

/**
 * The right to move blocks: the HDFS lease on an empty file. The lease of a process that has died
 * lapses after a minute.
 *
 * <p>The file is never deleted or overwritten. NameNodeConnector's lock does both, so two programs
 * that start together can each come to believe that they hold it.
 */
public final class Lock implements Closeable {
  private static final String HOLDER = "user.holder";

  private final DistributedFileSystem fs;
  private final FSDataOutputStream lease;
  private final String holder;

  private Lock(DistributedFileSystem fs, FSDataOutputStream lease, String holder) {
    this.fs = fs;
    this.lease = lease;
    this.holder = holder;
  }

  static Lock acquire(DistributedFileSystem fs) throws IOException {
    StateFolder.create(fs);
    FSDataOutputStream lease;
    try {
      lease = openForWriting(fs);
    } catch (IOException e) {
      if (NameNodeFailures.is(e, AlreadyBeingCreatedException.class)
          || NameNodeFailures.is(e, RecoveryInProgressException.class)) {
        throw new LbmException(
                ExitCode.LOCK_HELD,
                "Another hdfs-lbm ("
                    + currentHolder(fs)
                    + ") holds the lock "
                    + StateFolder.LOCK
                    + ".",
                "Run again when it has finished. If it has crashed, the lock lapses within a minute.")
            .causedBy(e);
      }
      throw e;
    }
    String holder =
        "process "
            + ProcessHandle.current().pid()
            + " on "
            + org.apache.hadoop.net.NetUtils.getLocalHostname()
            + ", "
            + fs.getClient().getClientName();
    try {
      fs.setXAttr(StateFolder.LOCK, HOLDER, holder.getBytes(UTF_8));
    } catch (IOException e) {
      lease.close();
      throw e;
    }
    return new Lock(fs, lease, holder);
  }

  private static FSDataOutputStream openForWriting(DistributedFileSystem fs) throws IOException {
    try {
      return fs.createFile(StateFolder.LOCK).overwrite(false).replicate().build();
    } catch (FileAlreadyExistsException e) {
      return fs.append(StateFolder.LOCK);
    }
  }

  /** Throws if the lease lapsed, say in a long pause, and another process has taken the lock. */
  public void checkHeld() throws IOException {
    String current = currentHolder(fs);
    if (!current.equals(holder)) {
      throw new LbmException(
          ExitCode.LOCK_HELD,
          "This process has lost the lock " + StateFolder.LOCK + " to " + current + ".",
          "Run again when that one has finished.");
    }
  }

  private static String currentHolder(DistributedFileSystem fs) throws IOException {
    try {
      byte[] holder = fs.getXAttrs(StateFolder.LOCK).get(HOLDER);
      return holder == null ? "a process that is just starting" : new String(holder, UTF_8);
    } catch (FileNotFoundException e) {
      return "whoever deleted it";
    }
  }

  /** Never fails: what cannot be released now lapses, and the results of the round matter more. */
  @Override
  public void close() {
    org.apache.hadoop.io.IOUtils.closeStream(lease);
  }
}
