package io.hdfslbm.daemon;

import io.hdfslbm.cluster.Renames;
import io.hdfslbm.reads.Demand;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** What a daemon knows of the reads. */
interface LogFeed {
  /**
   * The last window. Throws {@link LbmException} if the logs do not show it.
   *
   * @param hasPlugins if it holds, the window need have no read
   */
  Demand current(BooleanSupplier hasPlugins);

  /** What a quick round looks at. Empty if the logs lag behind. */
  Optional<Demand> latest();

  /** As far as the logs have been read by now. It never waits. */
  Renames renames();
}
