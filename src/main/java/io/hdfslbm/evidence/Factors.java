package io.hdfslbm.evidence;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Scales the parts of a guess until their sum is near the counted load, by expectation
 * maximisation. A part is what some blocks should put on each cell.
 */
final class Factors {
  private static final int MOST_STEPS = 40;

  /** The fit ends early once no factor changes by this share in a step. */
  private static final double SETTLED = 0.002;

  /**
   * A cell with over this many times its modelled load has load of its own, and pulls no harder.
   */
  static final double OUTLIER = 1.5;

  private Factors() {}

  /**
   * Returns a factor for each part.
   *
   * @param prior where each factor starts
   * @param pull how firmly it is held there, as a share of the part's own weight
   * @param most its upper bound
   * @param ignored the cells that have no say
   */
  static double[] fit(
      List<double[]> parts,
      double[] prior,
      double pull,
      double[] most,
      double[] counted,
      BitSet ignored) {
    double[] factors = prior.clone();
    double[] ratio = new double[counted.length];
    double[] heeded =
        IntStream.range(0, counted.length).mapToDouble(cell -> ignored.get(cell) ? 0 : 1).toArray();
    double[] sizes = parts.stream().mapToDouble(part -> dot(part, heeded)).toArray();
    boolean changing = true;
    for (int step = 0; step < MOST_STEPS && changing; step++) {
      double[] last = factors.clone();
      double[] model = sum(parts, factors, counted.length);
      Arrays.setAll(
          ratio,
          cell ->
              model[cell] > 0 ? heeded[cell] * Math.min(OUTLIER, counted[cell] / model[cell]) : 0);
      for (int i = 0; i < factors.length; i++) {
        if (sizes[i] > 0) {
          factors[i] =
              Math.min(
                  most[i],
                  (factors[i] * dot(parts.get(i), ratio) / sizes[i] + pull * prior[i])
                      / (1 + pull));
        }
      }
      changing =
          IntStream.range(0, last.length)
              .anyMatch(i -> Math.abs(factors[i] - last[i]) > SETTLED * last[i]);
    }
    return factors;
  }

  static double[] sum(List<double[]> parts, double[] factors, int cells) {
    double[] sum = new double[cells];
    for (int i = 0; i < factors.length; i++) {
      double[] part = parts.get(i);
      for (int cell = 0; cell < cells; cell++) {
        sum[cell] += factors[i] * part[cell];
      }
    }
    return sum;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int cell = 0; cell < a.length; cell++) {
      sum += a[cell] * b[cell];
    }
    return sum;
  }
}
