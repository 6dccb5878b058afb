package io.hdfslbm.lbm;

/**
 * Half the sum, over DataNodes, of the mean squared load: the paper's (1), in (MiB/s)². Where they
 * have several disks, it is the mean of that and of the same for the disks.
 *
 * @param lowerBound no placement at all does better
 * @param ratio the paper's worst-case approximation ratio (19) for this demand
 */
public record Objective(double before, double after, double lowerBound, double ratio) {
  /**
   * The paper's (19).
   *
   * @param demandRatio the mean square of all demand, over the sum of each block's mean square
   */
  static double approximationRatio(int nodes, int groupWidth, double demandRatio) {
    return 1 + (demandRatio - 1) / Math.max(1, nodes - groupWidth + 1);
  }
}
