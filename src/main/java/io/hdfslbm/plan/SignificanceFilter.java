package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The appraisal of {@code --algorithm auto}. The largest of thousands of measured gains is often
 * luck, so a move must matter, must not be chance, and must not rest on one burst.
 */
final class SignificanceFilter implements GainFilter {
  /** A move matters if it gains this share of the mean node's part of the objective... */
  private static final double LEAST_SHARE = 0.02;

  /** ...or if its source has this many times the mean load, where small moves add up. */
  private static final double HOT = 1.5;

  /** Standard errors for one difference between two nodes' mean loads. */
  private static final double ERRORS_OF_MEANS = 2;

  /** More for reads that fall together, since the search picks the best of so many coincidences. */
  private static final double ERRORS_OF_TIMING = 3;

  /** A gain that is all in one stretch is 1 standard error; even over two, 1.6; over three, 2.2. */
  private static final double ERRORS_OF_STRETCHES = 2;

  private final Blocks blocks;
  private final Loads loads;

  /** The variance of each load, if reads arrive independently. */
  private final Loads variances;

  private final LoadPeriods window;

  /** The window's last stretch, cut up in its turn. */
  private final LoadPeriods tail;

  private final BitSet cannotRecur = new BitSet();
  private final double leastGain;
  private final double hotSum;
  private final double slowBelow;

  SignificanceFilter(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    variances = new Loads(blocks, loads.slots(), weight -> weight * weight);
    double[] total = loads.total();
    window = new LoadPeriods(total, 0);
    tail = new LoadPeriods(total, window.startOfLast());
    IntStream.range(0, blocks.count())
        .filter(block -> window.areEnough() && blocks.series(block).size() < 2)
        .forEach(cannotRecur::set);
    int nodes = Math.max(1, blocks.nodes().liveCount());
    slowBelow = blocks.nodes().totalSpeed() / nodes / HOT;
    leastGain = LEAST_SHARE * loads.objective() / nodes;
    hotSum = HOT * Arrays.stream(total).sum() / blocks.nodes().totalSpeed();
  }

  @Override
  public double leastGain(int block) {
    if (cannotRecur.get(block)) {
      return Double.POSITIVE_INFINITY;
    }
    int source = blocks.node(block);
    // A slow node's queue is the one that every striped read waits for.
    double hot = blocks.nodes().all().get(source).speed() < slowBelow ? hotSum / HOT : hotSum;
    return loads.utilisation(source) > hot ? 0 : leastGain;
  }

  @Override
  public boolean pays(int block, int target, double gain) {
    Series series = blocks.series(block);
    int source = blocks.node(block);
    double weight = blocks.weight(block);
    double[] byStretch = new double[window.count()];
    double[] byPartOfTail = new double[tail.count()];
    double variance = 0;
    for (int i = 0; i < series.size(); i++) {
      int slot = series.slot(i);
      double demand = weight * series.reads(i);
      double gainInSlot =
          demand
              * difference(source, loads.at(source, slot), target, loads.at(target, slot), demand);
      byStretch[window.of(slot)] += gainInSlot;
      if (slot >= window.startOfLast()) {
        byPartOfTail[tail.of(slot)] += gainInSlot;
      }
      variance +=
          demand
              * demand
              * varianceOf(
                  source,
                  variances.at(source, slot) - weight * demand,
                  target,
                  variances.at(target, slot));
    }
    return (targetIsSteadilyCooler(block, target)
            || exceeds(gain * loads.slots(), ERRORS_OF_TIMING, variance))
        && (!window.areEnough()
            || recurs(byStretch)
            || isStillGoing(byPartOfTail, gain * loads.slots()));
  }

  @Override
  public void moving(int block, int target) {
    variances.add(blocks.node(block), blocks.series(block), -squaredWeight(block));
    variances.add(target, blocks.series(block), squaredWeight(block));
  }

  private boolean targetIsSteadilyCooler(int block, int target) {
    int source = blocks.node(block);
    double demand = blocks.weight(block) * blocks.series(block).total();
    return exceeds(
        difference(source, loads.sum(source), target, loads.sum(target), demand),
        ERRORS_OF_MEANS,
        varianceOf(
            source,
            variances.sum(source) - blocks.weight(block) * demand,
            target,
            variances.sum(target)));
  }

  /** How much busier the source is than the target, when half of the demand has moved. */
  private double difference(
      int source, double onSource, int target, double onTarget, double demand) {
    return (onSource - demand / 2) * loads.slowness(source)
        - (onTarget + demand / 2) * loads.slowness(target);
  }

  private double varianceOf(int source, double ofSource, int target, double ofTarget) {
    return ofSource * Math.pow(loads.slowness(source), 2)
        + ofTarget * Math.pow(loads.slowness(target), 2);
  }

  /**
   * A hot spot that began late has had no time to recur, but has lasted and is there at the end.
   */
  private boolean isStillGoing(double[] gainByPartOfTail, double wholeGain) {
    double inTail = Arrays.stream(gainByPartOfTail).sum();
    double last = gainByPartOfTail[gainByPartOfTail.length - 1];
    return tail.areEnough()
        && inTail >= wholeGain / 2
        && last >= inTail / tail.count() / 2
        && recurs(gainByPartOfTail);
  }

  private static boolean recurs(double[] gains) {
    double sum = Arrays.stream(gains).sum();
    double squares = Arrays.stream(gains).map(gain -> Math.pow(gain - sum / gains.length, 2)).sum();
    return exceeds(sum, ERRORS_OF_STRETCHES, squares * gains.length / (gains.length - 1));
  }

  private double squaredWeight(int block) {
    return blocks.weight(block) * blocks.weight(block);
  }

  private static boolean exceeds(double value, double errors, double variance) {
    return value > errors * Math.sqrt(Math.max(0, variance));
  }
}
