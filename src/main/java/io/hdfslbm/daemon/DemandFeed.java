package io.hdfslbm.daemon;

import io.hdfslbm.demand.Demand;
import java.util.Optional;

/** What a daemon knows of the reads. */
interface DemandFeed {
  /** The last window. Throws {@link LbmException} if the logs do not show it. */
  Demand current();

  /** What a quick round looks at. Empty if the logs lag behind. */
  Optional<Demand> latest();
}
