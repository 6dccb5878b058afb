package io.hdfslbm.plan;

import io.hdfslbm.cluster.NodeInfo;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/** How low the objective can go, and how near to that the paper promises to come. */
final class Bounds {
  private final double lowerBound;
  private final double ratio;

  Bounds(Blocks blocks, Loads loads) {
    double[] sumOfSquares = new double[loads.slots()];
    blocks.forEachLoad(
        (node, series, weight) -> {
          for (int i = 0; i < series.size(); i++) {
            double demand = weight * series.reads(i);
            sumOfSquares[series.slot(i)] += demand * demand;
          }
        });
    int widest = 1;
    for (int block = 0; block < blocks.count(); block++) {
      if (blocks.isStriped(block)) {
        widest = Math.max(widest, block - blocks.firstOfGroup(blocks.group(block)) + 1);
      }
    }
    int nodes = Math.max(1, blocks.nodes().liveCount());
    DoubleSummaryStatistics speeds =
        blocks.nodes().all().stream()
            .filter(node -> !node.isDead())
            .mapToDouble(NodeInfo::speed)
            .summaryStatistics();
    double fastest = speeds.getCount() == 0 ? 1 : speeds.getMax();
    double[] total = loads.total();
    // In each slot, the best is the same utilisation everywhere, or the fastest node for each block
    // alone.
    lowerBound =
        IntStream.range(0, total.length)
                .mapToDouble(
                    slot ->
                        Math.max(
                            total[slot] * total[slot] / Math.max(fastest, speeds.getSum()),
                            sumOfSquares[slot] / fastest))
                .sum()
            / (2.0 * total.length);
    double apart = Arrays.stream(sumOfSquares).sum();
    double together = Arrays.stream(total).map(load -> load * load).sum();
    ratio =
        Math.max(1, fastest / speeds.getMin())
            * Objective.approximationRatio(
                nodes, widest, apart > 0 ? Math.max(1, together / apart) : 1);
  }

  Objective around(double before, double after) {
    // The two sums round differently where the bound is met.
    return new Objective(before, after, Math.min(lowerBound, after), ratio);
  }
}
