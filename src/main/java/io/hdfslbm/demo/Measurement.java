package io.hdfslbm.demo;

import com.google.common.math.Quantiles;
import java.util.Arrays;

/**
 * Read latency under one draw of the load.
 *
 * @param hottestLoad what was asked of the busiest disk, as a share of what it can serve
 * @param meanLoad the same over all disks
 * @param cachedShare of the block reads
 */
public record Measurement(
    int reads,
    double meanMillis,
    double p50Millis,
    double p99Millis,
    double hottestLoad,
    double meanLoad,
    double cachedShare) {
  static Measurement of(double[] millis, double hottestLoad, double meanLoad, double cachedShare) {
    return new Measurement(
        millis.length,
        Arrays.stream(millis).average().orElseThrow(),
        Quantiles.percentiles().index(50).compute(millis),
        Quantiles.percentiles().index(99).compute(millis),
        hottestLoad,
        meanLoad,
        cachedShare);
  }
}
