package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The appraisal of {@code --algorithm auto}. The largest of thousands of measured gains is often
 * luck, so a move must matter, must not be chance, and must not rest on one burst.
 */
final class Evidence implements Appraisal {
  /** A move matters if it gains this share of the mean node's part of the objective... */
  private static final double LEAST_SHARE = 0.02;

  /** ...or if its source has this many times the mean load, where small moves add up. */
  private static final double HOT = 1.5;

  /** Standard errors for one difference between two nodes' mean loads. */
  private static final double ERRORS_OF_MEANS = 2;

  /** More for reads that fall together, since the search picks the best of so many coincidences. */
  private static final double ERRORS_OF_TIMING = 3;

  private static final int STRETCHES = 6;

  /**
   * A gain that is all in one stretch is 1 standard error, and one that is even over two is 1.58.
   */
  private static final double ERRORS_OF_STRETCHES = 1.5;

  private final Blocks blocks;
  private final Loads loads;

  /** The variance of each load, if reads arrive independently. */
  private final Loads variances;

  private final int[] stretchOf;
  private final int stretches;
  private final BitSet cannotRecur = new BitSet();
  private final double leastGain;
  private final double hotSum;

  Evidence(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    variances = new Loads(blocks, loads.slots(), this::squaredWeight);
    double[] total = loads.total();
    stretchOf = cutIntoEqualLoads(total);
    stretches = stretchOf[stretchOf.length - 1] + 1;
    IntStream.range(0, blocks.count())
        .filter(block -> judgesRecurrence() && blocks.series(block).size() < 2)
        .forEach(cannotRecur::set);
    int nodes = Math.max(1, blocks.nodes().liveCount());
    leastGain = LEAST_SHARE * loads.objective() / nodes;
    hotSum = HOT * Arrays.stream(total).sum() / nodes;
  }

  /** By load and not by time: quiet hours say nothing against the half minute that was read. */
  private static int[] cutIntoEqualLoads(double[] total) {
    int[] stretchOf = new int[total.length];
    double left = Arrays.stream(total).sum();
    double inStretch = 0;
    for (int slot = 0, stretch = 0; slot < total.length; slot++) {
      if (inStretch > 0
          && total[slot] > 0
          && stretch < STRETCHES - 1
          && inStretch + total[slot] / 2 > left / (STRETCHES - stretch)) {
        left -= inStretch;
        inStretch = 0;
        stretch++;
      }
      stretchOf[slot] = stretch;
      inStretch += total[slot];
    }
    return stretchOf;
  }

  @Override
  public double leastGain(int block) {
    if (cannotRecur.get(block)) {
      return Double.POSITIVE_INFINITY;
    }
    return loads.sum(blocks.node(block)) > hotSum ? 0 : leastGain;
  }

  @Override
  public boolean pays(int block, int target, double gain) {
    Series series = blocks.series(block);
    int source = blocks.node(block);
    double weight = blocks.weight(block);
    double[] byStretch = new double[stretches];
    double variance = 0;
    for (int i = 0; i < series.size(); i++) {
      int slot = series.slot(i);
      double demand = weight * series.reads(i);
      byStretch[stretchOf[slot]] +=
          demand * (loads.at(source, slot) - demand - loads.at(target, slot));
      variance +=
          demand
              * demand
              * (variances.at(source, slot) - weight * demand + variances.at(target, slot));
    }
    return (targetIsSteadilyCooler(block, target)
            || exceeds(gain * loads.slots(), ERRORS_OF_TIMING, variance))
        && recurs(byStretch);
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
        loads.sum(source) - demand - loads.sum(target),
        ERRORS_OF_MEANS,
        variances.sum(source) - blocks.weight(block) * demand + variances.sum(target));
  }

  private boolean recurs(double[] gainByStretch) {
    double sum = Arrays.stream(gainByStretch).sum();
    double squares =
        Arrays.stream(gainByStretch).map(gain -> Math.pow(gain - sum / stretches, 2)).sum();
    return !judgesRecurrence()
        || exceeds(sum, ERRORS_OF_STRETCHES, squares * stretches / (stretches - 1));
  }

  /** A log of a few slots cannot show it, and a plain hot spot must not wait for more. */
  private boolean judgesRecurrence() {
    return stretches >= 4;
  }

  private double squaredWeight(int block) {
    return blocks.weight(block) * blocks.weight(block);
  }

  private static boolean exceeds(double value, double errors, double variance) {
    return value > errors * Math.sqrt(Math.max(0, variance));
  }
}
