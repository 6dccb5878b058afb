package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.journal.RoundRecord;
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

  /** Hears of the journal before a look-up, since its moves have changed the layout. */
  default void heed(List<RoundRecord> history) {}
}
