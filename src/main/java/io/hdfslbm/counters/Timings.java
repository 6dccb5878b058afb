package io.hdfslbm.counters;

import java.time.Duration;
import java.time.Instant;

/** What the counters say of the time that reads took. */
public record Timings(Served ofNodes, DiskTimings ofDisks) {
  public static final Timings NONE = new Timings(Served.NOTHING, DiskTimings.NONE);

  /** The nodes' totals, as if they had gone on at the same pace from one time to the other. */
  public static Timings steady(Served served, Instant start, Instant end) {
    return new Timings(
        new Served(
            served.byNode().stream()
                .map(
                    each -> {
                      double scale =
                          (double) Duration.between(start, end).toMillis() / (double) each.millis();
                      return new Interval(
                          each.node(),
                          start.toEpochMilli(),
                          end.toEpochMilli(),
                          scale * each.reads(),
                          scale * each.bytes(),
                          scale * each.readMillis());
                    })
                .toList()),
        DiskTimings.NONE);
  }
}
