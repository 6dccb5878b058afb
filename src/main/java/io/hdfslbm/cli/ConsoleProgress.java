package io.hdfslbm.cli;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.io.Printable;
import java.time.Clock;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Progress as whole lines, so that it suits both a terminal and a log file. */
final class ConsoleProgress implements Progress {
  private static final Duration QUIET = Duration.ofSeconds(5);

  private final Consumer<String> lines;
  private final Clock clock;
  private long lastMillis;

  ConsoleProgress(Consumer<String> lines, Clock clock) {
    this.lines = lines;
    this.clock = clock;
    this.lastMillis = clock.millis();
  }

  @Override
  public synchronized void say(String line) {
    lines.accept(Printable.of(line));
    lastMillis = clock.millis();
  }

  @Override
  public synchronized void tick(Supplier<String> line) {
    if (clock.millis() - lastMillis >= QUIET.toMillis()) {
      say(line.get());
    }
  }

  /** The same lines with the time before each, for a log that is read days later. */
  static Progress stamped(Progress plain, Clock clock) {
    return new Progress() {
      @Override
      public void say(String line) {
        plain.say(stamp(line));
      }

      @Override
      public void tick(Supplier<String> line) {
        plain.tick(() -> stamp(line.get()));
      }

      private String stamp(String line) {
        return Units.time(clock.instant()) + " " + line;
      }
    };
  }
}
