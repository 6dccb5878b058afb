package io.hdfslbm.demand;

import java.time.Duration;
import java.time.Instant;

/**
 * The stretch of the log that a plan rests on.
 *
 * @param slots the paper's T, quiet slots included
 */
public record Window(Instant start, Duration slot, int slots) {
  public Duration length() {
    return slot.multipliedBy(slots);
  }

  public Instant end() {
    return start.plus(length());
  }
}
