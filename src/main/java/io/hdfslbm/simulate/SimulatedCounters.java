package io.hdfslbm.simulate;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.DiskTimings;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What the simulated DataNodes have served in each of the latest slots, as their counters would
 * show it.
 */
final class SimulatedCounters {
  private final Nodes nodes;
  private final long slotMillis;
  private final double[] fixedByNode;

  /**
   * By the start of a slot and the node's position: the reads, their bytes and their milliseconds.
   */
  private final NavigableMap<Long, double[][]> bySlot = new TreeMap<>();

  /** Takes each node's fixed load in bytes for each millisecond. */
  SimulatedCounters(Nodes nodes, Duration slot, double[] fixedByNode) {
    this.nodes = nodes;
    slotMillis = slot.toMillis();
    this.fixedByNode = fixedByNode;
  }

  void add(String node, long epochMillis, double bytes, double millis) {
    double[] sums =
        bySlot
            .computeIfAbsent(
                epochMillis / slotMillis * slotMillis, start -> new double[fixedByNode.length][3])[
            nodes.positionOf(node)];
    sums[0]++;
    sums[1] += bytes;
    sums[2] += millis;
  }

  void forgetBefore(Instant time) {
    bySlot.headMap(time.toEpochMilli()).clear();
  }

  /** The fixed load is taken to be served as the other reads are. */
  Timings in(Window window, long seekBytes) {
    List<Interval> intervals = new ArrayList<>();
    int periods = Math.min(window.slots(), LoadLevel.BUCKETS);
    for (int period = 0; period < periods; period++) {
      long from = window.start().toEpochMilli() + window.firstSlotOf(period, periods) * slotMillis;
      long to =
          window.start().toEpochMilli() + window.firstSlotOf(period + 1, periods) * slotMillis;
      for (int node = 0; node < fixedByNode.length; node++) {
        double[] sums = new double[3];
        for (double[][] slot : bySlot.subMap(from, to).values()) {
          double[] more = slot[node];
          Arrays.setAll(sums, i -> sums[i] + more[i]);
        }
        double scale =
            1
                + fixedByNode[node]
                    * (double) (to - from)
                    / Math.max(1, sums[1] + sums[0] * (double) seekBytes);
        intervals.add(
            new Interval(
                nodes.all().get(node).id(),
                from,
                to,
                scale * sums[0],
                scale * sums[1],
                scale * sums[2]));
      }
    }
    return new Timings(new Served(intervals), DiskTimings.NONE);
  }
}
