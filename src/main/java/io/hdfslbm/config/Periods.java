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
  /** A DataNode's totals can be this old. */
  public static final Duration PAGE_CACHED = Duration.ofSeconds(10);

  public static final Periods USUAL =
      new Periods(PAGE_CACHED.plusMillis(500), Duration.ofSeconds(30), Duration.ofSeconds(40));
}
