package io.hdfslbm.simulate;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Series;
import io.hdfslbm.demand.SlotCounts;
import io.hdfslbm.demand.Window;
import io.hdfslbm.demand.Workload;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** One window of a trace: its reads are those from {@code first} up to {@code end}. */
record TraceWindow(Trace trace, Window window, int first, int end) {
  static final int MAX_WINDOWS = 10_000;

  /** Cuts a trace into windows of whole slots, from the slot of its first read. */
  static List<TraceWindow> of(Trace trace, Duration slot, int slotsPerWindow) {
    long slotMillis = slot.toMillis();
    long start = trace.millis(0) / slotMillis * slotMillis;
    long slots = (trace.millis(trace.reads() - 1) - start) / slotMillis + 1;
    if (slots <= slotsPerWindow || slots > (long) MAX_WINDOWS * slotsPerWindow) {
      throw LbmException.badInput(
          Units.format(
              "The input covers %s, which must be more than one window of %s and at most %,d of them.",
              Units.duration(slot.multipliedBy(slots)),
              Units.duration(slot.multipliedBy(slotsPerWindow)),
              MAX_WINDOWS),
          "Each window is replayed with moves planned from the one before. Change "
              + Settings.WINDOW
              + ".");
    }
    List<TraceWindow> stretches = new ArrayList<>();
    for (long first = 0; first < slots; first += slotsPerWindow) {
      Window window =
          new Window(
              Instant.ofEpochMilli(start + first * slotMillis),
              slot,
              (int) Math.min(slotsPerWindow, slots - first));
      stretches.add(
          new TraceWindow(
              trace,
              window,
              trace.firstFrom(window.start().toEpochMilli()),
              trace.firstFrom(window.end().toEpochMilli())));
    }
    return stretches;
  }

  /** The same reads, all in one slot. */
  TraceWindow averaged() {
    return new TraceWindow(trace, new Window(window.start(), window.length(), 1), first, end);
  }

  /** The demand of these reads, on any placement. */
  Function<Placement, Workload> demand() {
    Map<Integer, SlotCounts> counts = new TreeMap<>();
    for (int read = first; read < end; read++) {
      counts
          .computeIfAbsent(trace.object(read), object -> new SlotCounts())
          .add((trace.millis(read) - window.start().toEpochMilli()) / window.slot().toMillis(), 1);
    }
    Map<Integer, Series> series = new TreeMap<>();
    counts.forEach((object, each) -> series.put(object, each.from(0)));
    return store -> store.workload(window, series);
  }
}
