package io.hdfslbm.config;

import com.google.common.collect.Comparators;
import java.time.Duration;

/**
 * Times that are no admin's to set, and that a test may shorten.
 *
 * @param sampleGap the least time between two samples of a DataNode's counters. It answers from a
 *     cache for ten seconds, so closer samples would only repeat each other.
 * @param quickSpan how far back a quick round looks
 * @param verdictSpan the least time after a round that its verdict rests on
 */
public record Periods(Duration sampleGap, Duration quickSpan, Duration verdictSpan) {
  /** A DataNode's totals can be this old. */
  public static final Duration PAGE_CACHED = Duration.ofSeconds(10);

  /**
   * A report on every DataNode is costly, so the mover keeps one for this many heartbeats, unless a
   * node enters or leaves service. The holders of a group are asked themselves whether they run.
   */
  public static final int HEARTBEATS_OF_A_REPORT = 10;

  /**
   * The daemon judges the queues by so many samples. The disks' own timings count from the fifth.
   */
  public static final int SAMPLES_OF_THE_QUEUES = 6;

  private static final int SAMPLES_PER_WINDOW = 120;

  public static final Periods USUAL =
      new Periods(PAGE_CACHED.plusMillis(500), Duration.ofSeconds(30), Duration.ofSeconds(40));

  /** How far apart the samples of a window may be for a plan. */
  public Duration gapWithin(Duration window) {
    return Comparators.max(sampleGap, window.dividedBy(SAMPLES_PER_WINDOW));
  }

  /** How often the daemon samples. Its metrics must be fresh, however long the window. */
  public Duration gapOfDaemon(Duration window) {
    return Comparators.min(gapWithin(window), Duration.ofMinutes(1));
  }
}
