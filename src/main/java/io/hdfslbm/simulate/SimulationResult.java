package io.hdfslbm.simulate;

import java.util.List;

/**
 * One strategy on one seed.
 *
 * @param budget moves a round, which strategies without a budget ignore
 * @param objective on the windows as they came, not as they were planned for; their mean
 * @param moves blocks moved, a round
 * @param bytes bytes moved, a round
 * @param quickMoves those of the moves that quick rounds made
 * @param overloadedNodes those whose queue did not empty for ten slots
 */
public record SimulationResult(
    Strategy strategy,
    int budget,
    double utilisation,
    long seed,
    double meanMillis,
    double p50Millis,
    double p99Millis,
    double objective,
    double moves,
    double bytes,
    double quickMoves,
    double overloadedNodes,
    List<Double> percentileMillis) {
  /** The points of the delay distribution, in percent. */
  public static final List<Double> PERCENTILES =
      List.of(0.0, 10.0, 25.0, 50.0, 75.0, 90.0, 95.0, 98.0, 99.0, 99.5, 99.9);
}
