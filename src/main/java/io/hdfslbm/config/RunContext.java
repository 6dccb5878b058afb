package io.hdfslbm.config;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/**
 * What every stage takes from its process. It holds no service, so a class's other constructor
 * parameters show what it can reach.
 *
 * @param sleeper lets time pass on the clock
 */
public record RunContext(
    Settings settings,
    Clock clock,
    Consumer<Duration> sleeper,
    Progress progress,
    Stop stop,
    Periods periods) {

  public static RunContext of(Settings settings, Clock clock, Progress progress, Stop stop) {
    return new RunContext(
        settings, clock, Uninterruptibles::sleepUninterruptibly, progress, stop, Periods.USUAL);
  }

  public RunContext with(Progress other) {
    return new RunContext(settings, clock, sleeper, other, stop, periods);
  }

  public RunContext with(Periods others) {
    return new RunContext(settings, clock, sleeper, progress, stop, others);
  }

  public <T> T get(Setting<T> setting) {
    return settings.get(setting);
  }

  public Instant now() {
    return clock.instant();
  }

  public void sleep(Duration duration) {
    sleeper.accept(duration);
  }
}
