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

  /**
   * The counters are set against the model in at most so many parts of a window, which for a day is
   * one for each hour.
   */
  public static final int MOST_PERIODS = 24;

  /** Reads are taken to repeat themselves from one day to the next, and no further. */
  public static final Duration DAY = Duration.ofDays(1);

  /** A silence in it may then be a night, and a burst the daily peak. */
  public boolean spansADay() {
    return length().plus(DAY.dividedBy(MOST_PERIODS)).compareTo(DAY) >= 0;
  }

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

  /** With the window cut into so many nearly equal periods. */
  public int firstSlotOf(int period, int periods) {
    return (int) ((long) period * slots / periods);
  }

  public int periodOf(int slotNumber, int periods) {
    return (int) (((slotNumber + 1L) * periods - 1) / slots);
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
