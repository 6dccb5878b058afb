package io.hdfslbm.lbm;

/**
 * The paper's f^r (20). In W' (9) it takes the place of the weight between two blocks of one group.
 * By Theorem 5 the best move then never brings them together, so the search may stop after any
 * step.
 */
final class GroupPenalty {
  /** The paper's epsilon, which may be any positive number. */
  static final double EPSILON = 1e-9;

  private GroupPenalty() {}

  /**
   * Each row sum is that of W over the blocks of all other groups.
   *
   * @param nodes the paper's m
   * @param width the paper's alpha, which must be less
   */
  static double between(double rowSum, double mateRowSum, int nodes, int width) {
    return EPSILON + Math.max(rowSum, mateRowSum) / (nodes - width);
  }
}
