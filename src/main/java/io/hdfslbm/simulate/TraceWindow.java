package io.hdfslbm.simulate;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.reads.ReadHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** One window of a trace: its reads are those from {@code first} up to {@code end}. */
record TraceWindow(Trace trace, Window window, int first, int end) {
  static final int MAX_WINDOWS = 10_000;

  /** Cuts a trace into windows of whole slots, from the slot of its first read. */
  static List<TraceWindow> of(Trace trace, Settings settings) {
    Duration slot = settings.get(Keys.SLOT);
    int slotsPerWindow = ReadHistory.slotsInWindow(settings);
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
          "Each window is replayed with moves planned from the one before. "
              + (slots <= slotsPerWindow
                  ? "This input is too short for that, so give a longer one or a shorter "
                  : "Give a longer ")
              + Keys.WINDOW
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

  /** What a quick round would see at this time. */
  TraceWindow latestBefore(long millis) {
    int slots = HeatWatch.slots(Periods.USUAL.quickSpan(), window.slot());
    long from = millis - slots * window.slot().toMillis();
    return new TraceWindow(
        trace,
        new Window(Instant.ofEpochMilli(from), window.slot(), slots),
        trace.firstFrom(from),
        trace.firstFrom(millis));
  }

  /** The demand of these reads, on any placement. */
  Function<Placement, Workload> demand() {
    return demand(Integer.MAX_VALUE);
  }

  /** The same for the most read objects alone. */
  Function<Placement, Workload> demand(int mostObjects) {
    Map<Integer, SlotCounts> counts = new TreeMap<>();
    for (int read = first; read < end; read++) {
      counts
          .computeIfAbsent(trace.object(read), object -> new SlotCounts())
          .add((trace.millis(read) - window.start().toEpochMilli()) / window.slot().toMillis(), 1);
    }
    Map<Integer, Series> series = new TreeMap<>();
    counts.entrySet().stream()
        .map(each -> Map.entry(each.getKey(), each.getValue().from(0)))
        .sorted(Comparator.comparingDouble(each -> -each.getValue().total()))
        .limit(mostObjects)
        .forEach(each -> series.put(each.getKey(), each.getValue()));
    long leftOut = end - first - (long) series.values().stream().mapToDouble(Series::total).sum();
    return store -> store.workload(window, series, leftOut);
  }
}
