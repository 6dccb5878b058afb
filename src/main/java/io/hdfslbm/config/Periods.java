package io.hdfslbm.config;

import java.time.Duration;

/**
 * Times that are no admin's to set, and that a test may shorten.
 *
 * @param sampleGap the least time between two samples of a DataNode's counters. It answers from a
 *     cache for ten seconds, so closer samples would only repeat each other.
 * @param quickSpan how far back a quick round looks
 * @param verdictSpan the least time before and after a round that its verdict rests on
 */
public record Periods(Duration sampleGap, Duration quickSpan, Duration verdictSpan) {
  public static final Periods USUAL =
      new Periods(Duration.ofMillis(10_500), Duration.ofSeconds(30), Duration.ofSeconds(40));
}
