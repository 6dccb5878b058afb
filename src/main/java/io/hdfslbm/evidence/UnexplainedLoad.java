package io.hdfslbm.evidence;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Turns what the counters show beyond a fitted model into each node's background. */
record UnexplainedLoad(CounterPeriods counted, Window window, Nodes nodes, long seekBytes) {
  /** Takes the modelled load of each cell. */
  Map<String, Traffic> beyond(double[] model) {
    Map<String, Traffic> background = new TreeMap<>();
    for (int node = 0; node < nodes.all().size(); node++) {
      double rest = counted.ofNode(counted.load, node) - counted.ofNode(model, node);
      if (rest > 0) {
        background.put(nodes.all().get(node).id(), on(node, rest, model));
      }
    }
    assumeOnSilentNodes(background);
    return background;
  }

  /**
   * The rest is spread over the periods in which the counters exceed the model, and goes on evenly
   * where they are missing.
   */
  private Traffic on(int node, double rest, double[] model) {
    int first = node * counted.periods;
    double[] excess =
        IntStream.range(first, first + counted.periods)
            .mapToDouble(cell -> Math.max(0, counted.load[cell] - model[cell]))
            .toArray();
    double share = rest / Arrays.stream(excess).sum();
    double inWholePeriod = rest / counted.ofNode(counted.covered, node);
    // Long series would cost much, and say no more.
    int step = 1 + window.slots() / Window.MAX_SLOTS;
    IntStream.Builder slots = IntStream.builder();
    DoubleStream.Builder loads = DoubleStream.builder();
    for (int period = 0; period < excess.length; period++) {
      double load =
          share * excess[period] + inWholePeriod * Math.max(0, 1 - counted.covered[first + period]);
      int end = counted.firstSlotOf(period + 1);
      int count = (end - counted.firstSlotOf(period) + step - 1) / step;
      for (int slot = counted.firstSlotOf(period); slot < end && load > 0; slot += step) {
        slots.add(slot);
        loads.add(load / count);
      }
    }
    Series load = new Series(slots.build().toArray(), loads.build().toArray());
    double readsPerByte =
        Math.max(1, counted.reads[node])
            / (counted.ofNode(counted.load, node)
                + (counted.reads[node] < 1 ? (double) seekBytes : 0));
    return Traffic.untimed(
        Series.EMPTY.plus(readsPerByte, load),
        Series.EMPTY.plus(1 - readsPerByte * (double) seekBytes, load));
  }

  /**
   * The median node's fixed load. With none, a node that is too busy to answer would look the
   * coolest.
   */
  private void assumeOnSilentNodes(Map<String, Traffic> background) {
    Optional<Traffic> median =
        background.values().stream()
            .sorted(Comparator.comparingDouble(each -> -each.load(seekBytes)))
            .skip(counted.nodesCovered() / 2)
            .findFirst();
    for (int node = 0; median.isPresent() && node < nodes.all().size(); node++) {
      if (counted.ofNode(counted.covered, node) == 0) {
        background.put(nodes.all().get(node).id(), median.get());
      }
    }
  }
}
