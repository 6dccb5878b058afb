package io.hdfslbm.plan;

import com.google.common.base.CaseFormat;
import io.hdfslbm.queue.Spot;
import java.util.List;

/**
 * One thing that would shorten the wait at a queue. It is only advice.
 *
 * @param advice sentences, with the command or the setting
 * @param waitMillis about how long a read would wait then
 */
public record Remedy(Cause cause, String advice, double waitMillis) {
  /** Why readers wait. Scripts read these names. */
  public enum Cause {
    /** The queue has more than its share of reads, and their files are not known. */
    UNEVEN,
    MOVABLE,
    HELD_BACK,
    REPLICATED,
    TOO_HOT,
    UNKNOWN_FILES,
    ENDED,
    SLOW_DISK,
    OTHER_LOAD,
    /** One of the last two, on a node whose disks were not timed. */
    SLOW_NODE,
    FULL;

    @Override
    public String toString() {
      return CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.LOWER_HYPHEN, name());
    }
  }

  /** The remedies for one queue, the best first. */
  public record ForQueue(Spot spot, List<Remedy> remedies) {}
}
