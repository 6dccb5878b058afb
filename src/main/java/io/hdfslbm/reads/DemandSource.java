package io.hdfslbm.reads;

import io.hdfslbm.cluster.Renames;
import java.io.IOException;

/** The reads to plan from, or to judge a round by. It is asked only when they are needed. */
@FunctionalInterface
public interface DemandSource {
  Demand get() throws IOException;

  /** The renames that have become known since, where the logs are being followed. */
  default Renames renames() {
    return Renames.NONE;
  }
}
