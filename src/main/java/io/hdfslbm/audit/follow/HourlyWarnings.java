package io.hdfslbm.audit.follow;

import io.hdfslbm.Progress;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Warns of a lasting trouble once an hour, however often it is met. */
final class HourlyWarnings {
  private static final Duration QUIET = Duration.ofHours(1);

  private final Clock clock;
  private final Progress progress;
  private final Map<String, Instant> warned = new HashMap<>();

  HourlyWarnings(Clock clock, Progress progress) {
    this.clock = clock;
    this.progress = progress;
  }

  void warn(String subject, String warning) {
    Instant now = clock.instant();
    warned.values().removeIf(time -> time.plus(QUIET).isBefore(now));
    if (warned.putIfAbsent(subject, now) == null) {
      progress.warn(warning);
    }
  }
}
