package io.hdfslbm.evidence;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The counters of a window, summed for each node in each of a few equal periods. Cell {@code node *
 * periods + period} is one of those.
 */
final class CounterPeriods {

  final int periods;

  /** In bytes, seeks included. */
  final double[] load;

  /** The share of the cell's time that the counters cover. */
  final double[] covered;

  /** For each node. */
  final double[] reads;

  private final double ofOneRead;
  private final Window window;
  private final ListMultimap<String, Interval> intervalsByNode;

  CounterPeriods(Served served, Window window, Nodes nodes, long seekBytes) {
    this.window = window;
    long start = window.start().toEpochMilli();
    long end = window.end().toEpochMilli();

    List<Interval> usable =
        served.intervals().stream()
            .filter(each -> nodes.positionOf(each.node()) >= 0 && each.speaksFor(start, end))
            .toList();
    intervalsByNode = Multimaps.index(usable, Interval::node);
    double usualMillis = usable.stream().mapToLong(Interval::millis).average().orElse(0);
    periods =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(Window.MOST_PERIODS, window.slots()),
                    (double) (end - start)
                        / Math.max((double) Periods.PAGE_CACHED.toMillis(), usualMillis)));
    load = new double[nodes.all().size() * periods];
    covered = new double[load.length];
    reads = new double[nodes.all().size()];
    for (Interval each : usable) {
      int node = nodes.positionOf(each.node());
      for (int period = 0; period < periods; period++) {
        long from = start + firstSlotOf(period) * window.slot().toMillis();
        long to = start + firstSlotOf(period + 1) * window.slot().toMillis();
        double overlap = (double) each.overlap(from, to);
        covered[node * periods + period] += overlap / (double) (to - from);
        load[node * periods + period] += each.load(seekBytes) * overlap / (double) each.millis();
        reads[node] += each.reads() * overlap / (double) each.millis();
      }
    }
    ofOneRead = Arrays.stream(load).sum() / Math.max(1, Arrays.stream(reads).sum());
  }

  int firstSlotOf(int period) {
    return window.firstSlotOf(period, periods);
  }

  /** The reads in each period. */
  double[] byPeriod(Series series) {
    double[] sums = new double[periods];
    for (int i = 0; i < series.size(); i++) {
      sums[periodOf(series.slot(i))] += series.reads(i);
    }
    return sums;
  }

  /** Those of them that fall within a stay, and that the counters of its node cover. */
  double[] byPeriod(Series series, Whereabouts.Stay stay) {
    double[] sums = new double[periods];
    long slotMillis = window.slot().toMillis();
    List<Interval> intervals = intervalsByNode.get(stay.node());
    for (int i = 0, next = 0; i < series.size(); i++) {
      long start = window.start().toEpochMilli() + series.slot(i) * slotMillis;
      long from = Math.max(start, stay.fromMillis());
      long to = Math.min(start + slotMillis, stay.toMillis());
      // A node's intervals are in the order of time.
      while (next < intervals.size() && intervals.get(next).endMillis() <= start) {
        next++;
      }
      for (int k = next; k < intervals.size() && intervals.get(k).startMillis() < to; k++) {
        sums[periodOf(series.slot(i))] +=
            series.reads(i) * (double) intervals.get(k).overlap(from, to) / (double) slotMillis;
      }
    }
    return sums;
  }

  private int periodOf(int slot) {
    return window.periodOf(slot, periods);
  }

  double ofNode(double[] cells, int node) {
    return Arrays.stream(cells, node * periods, (node + 1) * periods).sum();
  }

  double ofOneRead() {
    return ofOneRead;
  }

  boolean covers(String node) {
    return intervalsByNode.containsKey(node);
  }

  /**
   * The nodes that counted nothing at times when the model, as the other nodes bear it out, has
   * them serve many reads.
   */
  List<String> frozen(double[] model, Nodes nodes) {
    double[] ofAll = new double[periods];
    IntStream.range(0, load.length).forEach(cell -> ofAll[cell % periods] += load[cell]);

    int counting = nodesCovered();
    List<String> frozen = new ArrayList<>();
    for (int node = 0; node < reads.length; node++) {
      double missed = 0;
      double usual = 0;
      for (int period = 0, cell = node * periods; period < periods; period++, cell++) {
        if (covered[cell] > 0 && load[cell] == 0) {
          missed += model[cell];
          usual += ofAll[period] / counting;
        }
      }
      // A fit leaves a little of its first guess on every block.
      if (usual > 0 && missed >= Yardsticks.SOME_READS * ofOneRead() && missed >= usual / 4) {
        frozen.add(nodes.all().get(node).id());
      }
    }
    return frozen;
  }

  int nodesCovered() {
    return (int) IntStream.range(0, reads.length).filter(node -> ofNode(covered, node) > 0).count();
  }
}
