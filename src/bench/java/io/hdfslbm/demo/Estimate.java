package io.hdfslbm.demo;

import com.google.common.math.Stats;
import io.hdfslbm.Units;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;

/** A figure from repeated runs, with its 95% confidence interval by Student's t. */
public record Estimate(double value, double low, double high) {
  public static Estimate meanOf(List<Double> runs) {
    Stats stats = Stats.of(runs);
    return around(stats.mean(), stats.sampleVariance() / runs.size(), runs.size() - 1);
  }

  /** The geometric mean of one arm over another, where runs at the same position are a pair. */
  public static Estimate ratioOfPairs(List<Double> arm, List<Double> baseline) {
    return meanOf(
            IntStream.range(0, arm.size())
                .mapToObj(i -> Math.log(arm.get(i) / baseline.get(i)))
                .toList())
        .exp();
  }

  /** The same for independent runs. The smaller arm sets the degrees of freedom, to be safe. */
  static Estimate ratioOf(List<Double> arm, List<Double> baseline) {
    Stats one = Stats.of(arm.stream().mapToDouble(Math::log));
    Stats other = Stats.of(baseline.stream().mapToDouble(Math::log));
    return around(
            one.mean() - other.mean(),
            one.sampleVariance() / arm.size() + other.sampleVariance() / baseline.size(),
            Math.min(arm.size(), baseline.size()) - 1)
        .exp();
  }

  String inWholeNumbers() {
    return Units.format("%.0f (%.0f to %.0f)", value, low, high);
  }

  @Override
  public String toString() {
    return Units.format("%.2f (%.2f to %.2f)", value, low, high);
  }

  private Estimate exp() {
    return new Estimate(Math.exp(value), Math.exp(low), Math.exp(high));
  }

  private static Estimate around(double value, double variance, int freedom) {
    double half =
        new TDistribution(freedom).inverseCumulativeProbability(0.975) * Math.sqrt(variance);
    return new Estimate(value, value - half, value + half);
  }
}
