package io.hdfslbm.load;

import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import java.time.Duration;
import java.time.Instant;

/**
 * The stretch of the log that a plan rests on.
 *
 * @param slots the paper's T, quiet slots included
 */
public record Window(Instant start, Duration slot, int slots) {
  /** The planner keeps eight bytes for each slot and DataNode. */
  public static final int MAX_SLOTS = 100_000;

  public Duration length() {
    return slot.multipliedBy(slots);
  }

  public Instant end() {
    return start.plus(length());
  }

  /** The number of the slot, which may lie outside the window. */
  public long slotAt(long epochMillis) {
    return Math.floorDiv(epochMillis - start.toEpochMilli(), slot.toMillis());
  }

  public JsonFields toJson() {
    return JsonFields.of("start", start).put("slotMillis", slot.toMillis()).put("slots", slots);
  }

  public static Window read(JsonObject json) {
    return new Window(
        json.time("start"),
        Duration.ofMillis(json.count("slotMillis")),
        json.index("slots", Integer.MAX_VALUE));
  }
}
