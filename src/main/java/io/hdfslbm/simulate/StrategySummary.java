package io.hdfslbm.simulate;

import static java.util.Objects.requireNonNull;

import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One strategy over all seeds. Each figure is the median.
 *
 * @param meanRatio to the starting placement's, seed by seed
 * @param p99Ratio likewise
 */
public record StrategySummary(
    SimulationResult median, double meanRatio, double p99Ratio, List<SimulationResult> bySeed) {
  /** By utilisation, then strategy, then budget. */
  public static List<StrategySummary> of(List<SimulationResult> results) {
    Comparator<SimulationResult> order =
        Comparator.comparingDouble(SimulationResult::utilisation)
            .thenComparing(SimulationResult::strategy)
            .thenComparingInt(SimulationResult::budget);
    Map<SimulationResult, List<SimulationResult>> groups = new TreeMap<>(order);
    results.forEach(result -> groups.computeIfAbsent(result, key -> new ArrayList<>()).add(result));
    return groups.values().stream().map(seeds -> of(seeds, results)).toList();
  }

  public OptionalInt budget() {
    return median.strategy().hasBudget() && median.budget() != Strategy.BY_NEED
        ? OptionalInt.of(median.budget())
        : OptionalInt.empty();
  }

  private static StrategySummary of(List<SimulationResult> seeds, List<SimulationResult> all) {
    SimulationResult first = seeds.get(0);
    Map<Long, SimulationResult> baseline =
        all.stream()
            .filter(
                result ->
                    result.strategy() == Strategy.RANDOM
                        && result.utilisation() == first.utilisation())
            .collect(Collectors.toMap(SimulationResult::seed, result -> result));
    Function<ToDoubleFunction<SimulationResult>, Double> median =
        figure -> Quantiles.median().compute(seeds.stream().mapToDouble(figure).toArray());
    Function<ToDoubleFunction<SimulationResult>, Double> ratio =
        figure ->
            median.apply(
                result -> {
                  double base = figure.applyAsDouble(requireNonNull(baseline.get(result.seed())));
                  return base > 0 ? figure.applyAsDouble(result) / base : 1;
                });
    return new StrategySummary(
        new SimulationResult(
            first.strategy(),
            first.budget(),
            first.utilisation(),
            first.seed(),
            median.apply(SimulationResult::meanMillis),
            median.apply(SimulationResult::p50Millis),
            median.apply(SimulationResult::p99Millis),
            median.apply(SimulationResult::objective),
            median.apply(SimulationResult::moves),
            median.apply(SimulationResult::bytes),
            median.apply(SimulationResult::quickMoves),
            median.apply(SimulationResult::overloadedNodes),
            IntStream.range(0, SimulationResult.PERCENTILES.size())
                .mapToObj(i -> median.apply(result -> result.percentileMillis().get(i)))
                .toList()),
        ratio.apply(SimulationResult::meanMillis),
        ratio.apply(SimulationResult::p99Millis),
        seeds);
  }
}
