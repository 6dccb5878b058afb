package io.hdfslbm.hdfs;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * Hadoop's own programs that move blocks. One of them and hdfs-lbm could each keep the rules for a
 * group, and together break them.
 */
public record Rivals(DistributedFileSystem fs) {
  private static final Path FOLDER = new Path("/system");
  private static final Path BALANCER = new Path(FOLDER, "balancer.id");
  private static final Path MOVER = new Path(FOLDER, "mover.id");

  /** Throws {@link LbmException} if one does. */
  public void checkNoneRuns() throws IOException {
    checkNotRunning("The Balancer", BALANCER);
    checkNotRunning("The Mover or the storage policy satisfier", MOVER);
  }

  /**
   * {@link Instant#MAX} while one runs. Each deletes its file as it ends, which dates the folder.
   * The file of one that was killed stays, and is dated when its lease is recovered.
   */
  public Instant lastSeen() throws IOException {
    return isOpen(BALANCER) || isOpen(MOVER)
        ? Instant.MAX
        : Collections.max(List.of(modified(FOLDER), modified(BALANCER), modified(MOVER)));
  }

  private Instant modified(Path path) throws IOException {
    try {
      return Instant.ofEpochMilli(fs.getFileStatus(path).getModificationTime());
    } catch (FileNotFoundException missing) {
      return Instant.MIN;
    }
  }

  private void checkNotRunning(String program, Path idFile) throws IOException {
    if (isOpen(idFile)) {
      throw new LbmException(
          Reason.OTHER_MOVER,
          program + " is running: it holds " + idFile + " open.",
          "Wait for it to finish. If it never does, see "
              + Keys.BESIDE_BALANCER
              + ". If it has crashed, run \"hdfs debug recoverLease -path "
              + idFile
              + "\".");
    }
  }

  private boolean isOpen(Path idFile) throws IOException {
    try {
      return !fs.isFileClosed(idFile);
    } catch (FileNotFoundException notRunning) {
      return false;
    }
  }
}
