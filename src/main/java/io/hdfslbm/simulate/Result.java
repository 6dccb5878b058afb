package io.hdfslbm.simulate;

/**
 * One strategy on one seed.
 *
 * @param budget moves a round, which strategies without a budget ignore
 * @param objective on the windows as they came, not as they were planned for; their mean
 * @param moves blocks moved, a round
 * @param bytes bytes moved, a round
 */
public record Result(
    Strategy strategy,
    int budget,
    double utilisation,
    long seed,
    double meanMillis,
    double p50Millis,
    double p99Millis,
    double objective,
    double moves,
    double bytes) {}
