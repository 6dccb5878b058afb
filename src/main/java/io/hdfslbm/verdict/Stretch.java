package io.hdfslbm.verdict;

import com.google.common.primitives.Longs;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.rule.HistoryLimits;
import java.util.List;
import java.util.Optional;

/**
 * The reads of some time in which no block moved, on the layout of that time.
 *
 * @param served what the counters show of it
 */
record Stretch(PlanningInput input, Served served) {
  /** Empty if the demand has no slot of that time. */
  static Optional<Stretch> of(
      Served served, Cluster layout, Demand demand, Counters counters, RunContext context) {
    long from = served.intervals().stream().mapToLong(Interval::startMillis).min().orElse(0);
    long to = served.intervals().stream().mapToLong(Interval::endMillis).max().orElse(0);
    SlotRange span = slotsWithin(from, to, demand);
    if (span.last() < span.first()) {
      return Optional.empty();
    }
    Counters own =
        Counters.of(
            counters.samples().stream()
                .filter(each -> each.timeMillis() >= from && each.timeMillis() <= to)
                .toList(),
            counters.speeds());
    RunContext quiet = context.with(Progress.NONE);
    return Optional.of(
        new Stretch(
            PlanningInput.of(
                layout,
                demand.within(span),
                Sources.ofWindow(own, List.of(), quiet),
                HistoryLimits.NONE,
                quiet),
            served));
  }

  /**
   * Those that lie mostly within it, less any that may have the plugin's counts from beyond it. The
   * window's last slot may not be over.
   */
  private static SlotRange slotsWithin(long from, long to, Demand demand) {
    Window window = demand.window();
    long half = window.slot().toMillis() / 2;
    int first = (int) Longs.constrainToRange(window.slotAt(from + half), 0, window.slots());
    int last = (int) Longs.constrainToRange(window.slotAt(to - half), -1, window.slots() - 2L);
    return new SlotRange(
        first + demand.source().blur(window, first), last - demand.source().blur(window, last));
  }

  Workload workload() {
    return input.workload();
  }

  boolean isTimed() {
    return input.queues().isKnown();
  }
}
