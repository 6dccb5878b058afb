package io.hdfslbm.plan;

import io.hdfslbm.demand.Series;
import java.util.Arrays;

/** Experiment. */
final class Evidence implements Appraisal {
  static double p(String name, double usual) {
    return Double.parseDouble(System.getProperty(name, "" + usual));
  }

  private final int stretchCount = (int) p("B", 6);
  private final double z = p("z", 2);
  private final double zp = p("zp", 2);
  private final double share = p("share", 0);
  private final double tau = p("tau", 0);

  private final Blocks blocks;
  private final Loads loads;
  private final Loads variances;
  private final int[] stretchOf;
  private final int stretches;
  private final double least;

  Evidence(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    variances =
        new Loads(blocks, loads.slots(), block -> blocks.weight(block) * blocks.weight(block));
    double[] total = loads.total();
    double all = Arrays.stream(total).sum();
    stretchOf = new int[total.length];
    int stretch = 0;
    double soFar = 0;
    double next = all / stretchCount;
    for (int slot = 0; slot < total.length; slot++) {
      if (total[slot] > 0
          && soFar + total[slot] / 2 > next
          && soFar > 0
          && stretch < stretchCount - 1) {
        stretch++;
        next = soFar + (all - soFar) / (stretchCount - stretch);
      }
      stretchOf[slot] = stretch;
      soFar += total[slot];
    }
    stretches = stretch + 1;
    least = tau * loads.objective() / blocks.nodes().liveCount();
  }

  @Override
  public double worth(int block, int target, double gain) {
    Series series = blocks.series(block);
    int source = blocks.node(block);
    double weight = blocks.weight(block);
    double[] byStretch = new double[stretches];
    double chance = 0;
    double relief = 0;
    for (int i = 0; i < series.size(); i++) {
      int slot = series.slot(i);
      double demand = weight * series.reads(i);
      double difference = loads.at(source, slot) - demand - loads.at(target, slot);
      byStretch[stretchOf[slot]] += demand * difference;
      relief += demand * (loads.at(source, slot) - demand);
      chance +=
          demand
              * demand
              * (variances.at(source, slot) - weight * demand + variances.at(target, slot));
    }
    double mean = Arrays.stream(byStretch).sum() / stretches;
    double drift =
        stretches < 3
            ? 0
            : Arrays.stream(byStretch).map(each -> (each - mean) * (each - mean)).sum()
                * stretches
                / (stretches - 1);
    return gain
        - (Math.max(z * Math.sqrt(drift), zp * Math.sqrt(Math.max(0, chance))) + share * relief)
            / loads.slots()
        - least;
  }

  @Override
  public void moving(int block, int target) {
    double square = blocks.weight(block) * blocks.weight(block);
    variances.add(blocks.node(block), blocks.series(block), -square);
    variances.add(target, blocks.series(block), square);
  }
}
