package io.hdfslbm.daemon;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.status.Role;
import java.io.IOException;

/**
 * Notices that the journal has vanished, and with it the memory of what open streams have lived
 * through.
 */
final class JournalWatch {
  private final ManagedCluster cluster;
  private long newest;

  JournalWatch(ManagedCluster cluster) {
    this.cluster = cluster;
  }

  /**
   * Halts all moves and returns true if rounds that it has seen are gone. An admin may delete the
   * newest. Only the holder of the lock halts, so the others remember the loss until they have it.
   */
  boolean haltIfLost(Role role) throws IOException {
    long now = cluster.journal().newest();
    boolean lost = now < newest - 1 || (now == 0 && newest > 0);
    if (lost && role != Role.ACTIVE) {
      return false;
    }
    if (lost) {
      cluster
          .state()
          .halt(
              Units.format(
                  "The journal in %s has vanished after round %d. Without it, further moves could make a stream that is open fail.",
                  HdfsPaths.STATE, newest),
              "Restore the folder, or wait until the streams that were open during those rounds are closed. Then run \"hdfs-lbm resume\".");
    }
    newest = now;
    return lost;
  }
}
