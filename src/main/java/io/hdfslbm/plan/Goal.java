package io.hdfslbm.plan;

import io.hdfslbm.queue.Waiting;
import java.util.Locale;
import java.util.Optional;

/** What a plan is to lower. */
public enum Goal {
  /** The time that readers wait at the disks. Only the reads that reach a disk count. */
  WAITING,
  /** The load of all reads, whether or not anyone waits. */
  LOAD;

  /** A sentence on the loads that go with it, where they are not those of all reads. */
  public Optional<String> noteOnLoads(Waiting waiting) {
    return this == WAITING && waiting.cachedShare() > 0
        ? Optional.of(
            "Loads count only the reads that miss the page cache, so a cached block has none, and does not move.")
        : Optional.empty();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
