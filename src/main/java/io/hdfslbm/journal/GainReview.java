package io.hdfslbm.journal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What some moves gained on the reads that followed them.
 *
 * @param before the objective that those reads would have had without the moves
 * @param after the objective that they had with them
 * @param waited null if no time is known
 */
public record GainReview(
    long reads, Duration length, double before, double after, @Nullable Waited waited) {

  public double gain() {
    return before - after;
  }

  /** The gain as a share of the objective. */
  public double share() {
    return before > 0 ? gain() / before : 0;
  }
}
