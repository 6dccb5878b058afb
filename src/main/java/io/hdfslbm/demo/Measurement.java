package io.hdfslbm.demo;

import com.google.common.math.Quantiles;
import java.util.Arrays;

/**
 * Read latency under one draw of the load.
 *
 * @param hottestLoad the bytes asked of the busiest DataNode, as a share of its read limit
 * @param meanLoad the same over all DataNodes
 */
public record Measurement(
    int reads,
    double meanMillis,
    double p50Millis,
    double p99Millis,
    double hottestLoad,
    double meanLoad) {
  static Measurement of(double[] millis, double hottestLoad, double meanLoad) {
    return new Measurement(
        millis.length,
        Arrays.stream(millis).average().orElseThrow(),
        Quantiles.percentiles().index(50).compute(millis),
        Quantiles.percentiles().index(99).compute(millis),
        hottestLoad,
        meanLoad);
  }
}
