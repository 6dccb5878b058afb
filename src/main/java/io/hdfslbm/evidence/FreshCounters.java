package io.hdfslbm.evidence;

import com.google.common.collect.Collections2;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Fits the latest reads to counters that were sampled just now. The two need not be of the same
 * seconds, since a quick round acts only on heat that is steady.
 *
 * @param earlier what a longer window showed
 */
public record FreshCounters(Served fresh, Cautions earlier, ReadCost cost) implements Evidence {
  @Override
  public Workload refine(Workload soFar, Nodes nodes) {
    Window window = soFar.window();
    double millis = filledSlots(soFar) * (double) window.slot().toMillis();
    Collection<Interval> counted = fresh.byNode();
    // The files that were left out are many and cool, so they add evenly to all nodes.
    double unseen =
        (double) soFar.readsLeftOut() / (double) Math.max(1, soFar.readsLeftOut() + soFar.reads());
    double evenRate = unseen * counted.stream().mapToDouble(this::rate).average().orElse(0);
    List<Interval> steady = new ArrayList<>();
    for (Interval each :
        Collections2.filter(counted, each -> !soFar.exact().containsKey(each.node()))) {
      double scale =
          rate(each) > evenRate ? (1 - evenRate / rate(each)) * millis / (double) each.millis() : 0;
      steady.add(
          new Interval(
              each.node(),
              window.start().toEpochMilli(),
              window.end().toEpochMilli(),
              scale * each.reads(),
              scale * each.bytes(),
              0));
    }
    Set<String> sampled = counted.stream().map(Interval::node).collect(Collectors.toSet());
    Served served = new Served(steady);
    return UnseenNodes.assumeLoad(
            CounterFit.of(soFar, served, nodes, cost, List.of()).orElse(soFar), nodes, served, cost)
        .with(earlier)
        .with(
            Cautions.ofNodes(
                nodes.all().stream()
                    .map(NodeInfo::id)
                    .filter(id -> !sampled.contains(id))
                    .collect(Collectors.toMap(id -> id, id -> "have no fresh sample"))));
  }

  private double rate(Interval interval) {
    return interval.load(cost.seekBytes()) / (double) interval.millis();
  }

  /** The last slot is not over yet. */
  private static double filledSlots(Workload latest) {
    int full = latest.window().slots() - 1;
    double all = 0;
    double last = 0;
    for (FileLoad file : latest.files()) {
      all += file.activity().total();
      last += file.activity().from(full).total();
    }
    return full + (all > last ? Math.min(1, last * full / (all - last)) : 1);
  }
}
