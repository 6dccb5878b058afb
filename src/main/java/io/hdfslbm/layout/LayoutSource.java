package io.hdfslbm.layout;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.reads.Demand;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Finds the files that were read, and the DataNodes. */
@FunctionalInterface
public interface LayoutSource {
  /**
   * Looks the layout up.
   *
   * @param more paths to find too, read or not
   * @param cooling the ids of the groups that are cooling down
   */
  Cluster layoutOf(Demand demand, List<String> more, Set<Long> cooling, AbortCheck abort)
      throws IOException;

  /**
   * The same for the few files of a quick round, which leaves what is known of the others alone. It
   * says nothing.
   *
   * @param freshNodes false if the last report on the DataNodes will do
   */
  default Cluster latestLayoutOf(Demand latest, Set<Long> cooling, boolean freshNodes)
      throws IOException {
    return layoutOf(latest, List.of(), cooling, AbortCheck.NEVER);
  }

  /** Hears of the ids of files in which blocks may have moved. */
  default void forget(Set<Long> files) {}

  /** Keeps for later commands what was costly to find. Only the holder of the lock calls this. */
  default void save() {}
}
