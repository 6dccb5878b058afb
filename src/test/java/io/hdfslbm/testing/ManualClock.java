package io.hdfslbm.testing;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** A clock that moves only when it is told to. */
public final class ManualClock extends Clock {
  private volatile Instant now;

  public ManualClock(Instant start) {
    now = start;
  }

  public void advance(Duration duration) {
    set(now.plus(duration));
  }

  /** Its sleeps move this clock on, and take no time. */
  public RunContext context(Settings settings, Progress progress, Stop stop) {
    return new RunContext(settings, this, this::advance, progress, stop, Periods.USUAL);
  }

  public void set(Instant time) {
    now = time;
  }

  @Override
  public Instant instant() {
    return now;
  }

  @Override
  public ZoneId getZone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Clock withZone(ZoneId zone) {
    return Clock.fixed(now, zone);
  }
}
