package io.hdfslbm.counters;

import com.google.common.math.Quantiles;
import io.hdfslbm.Units;
import io.hdfslbm.config.Yardsticks;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** How busy and how quick each DataNode was over some time. */
public record Activity(List<Node> nodes) {

  /**
   * One DataNode.
   *
   * @param load in MiB/s, with seeks counted as bytes
   * @param slowness its time for a byte of load, over that of the median node
   */
  public record Node(
      String id,
      double seconds,
      long reads,
      double bytes,
      double load,
      double overMean,
      double millisPerRead,
      double slowness) {
    public boolean isHot() {
      return reads >= Yardsticks.SOME_READS && overMean >= Yardsticks.HOT;
    }
  }

  /** The nodes come hottest first. */
  public static Activity of(Served served, long seekBytes) {
    Collection<Interval> totals = served.byNode();
    ToDoubleFunction<Interval> load =
        node -> node.load(seekBytes) / Units.MIB * 1000 / (double) node.millis();
    ToDoubleFunction<Interval> timePerByte = node -> ratio(node.readMillis(), node.load(seekBytes));
    double mean = totals.stream().mapToDouble(load).average().orElse(0);
    double[] times =
        totals.stream()
            .filter(node -> node.reads() >= Yardsticks.SOME_READS && node.isTimed())
            .mapToDouble(timePerByte)
            .toArray();
    double usual = times.length == 0 ? 0 : Quantiles.median().compute(times);
    return new Activity(
        totals.stream()
            .map(
                node ->
                    new Node(
                        node.node(),
                        node.millis() / 1000.0,
                        Math.round(node.reads()),
                        node.bytes(),
                        load.applyAsDouble(node),
                        ratio(load.applyAsDouble(node), mean),
                        ratio(node.readMillis(), node.reads()),
                        ratio(timePerByte.applyAsDouble(node), usual)))
            .sorted(Comparator.comparingDouble(Node::load).reversed())
            .toList());
  }

  public long reads() {
    return nodes.stream().mapToLong(Node::reads).sum();
  }

  /** Whether there were too few reads to tell anything. */
  public boolean isIdle() {
    return nodes.stream().allMatch(node -> node.reads < Yardsticks.SOME_READS);
  }

  public double hottestOverMean() {
    return nodes.isEmpty() ? 0 : nodes.get(0).overMean;
  }

  /** Of the nodes whose time is known. */
  public double millisPerRead() {
    List<Node> timed = nodes.stream().filter(node -> node.millisPerRead > 0).toList();
    return ratio(
        timed.stream().mapToDouble(node -> node.millisPerRead * (double) node.reads).sum(),
        (double) new Activity(timed).reads());
  }

  private static double ratio(double part, double whole) {
    return whole > 0 && !Double.isNaN(part) ? part / whole : 0;
  }
}
