package io.hdfslbm.counters;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SpeedEstimateTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

  /** Such is a node behind a rate limit. */
  @Test
  void aDrainedNodeThatLooksQuickGetsItsLoadBackOnlyOverDays() {
    SpeedEstimate estimate =
        new SpeedEstimate(Map.of("dn", new SpeedEstimate.Finding(0.01, START)), Map.of());
    List<Double> speeds = new ArrayList<>();

    for (int hour = 0; hour <= 72; hour += 12) {
      Instant now = START.plus(Duration.ofHours(hour));
      estimate = estimate.plus(SpeedEstimate.EQUAL, now);
      speeds.add(estimate.speedOf("dn", now));
    }

    assertThat(speeds).containsExactly(0.2, 0.2, 0.4, 0.4, 0.8, 0.8, 1.0);
    assertThat(estimate.slow()).isEmpty();
  }
}
