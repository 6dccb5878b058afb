package io.hdfslbm.survey;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadHistory;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Reads demand out of logs, once. A log with no read is an error, unless the given condition says
 * that the DataNodes count them.
 */
public final class LogReader {
  private final AuditLogs logs;
  private final Supplier<ReadHistory> ofWindow;
  private final Settings settings;
  private final Clock clock;
  private final Progress progress;

  public static LogReader of(AuditLogs logs, RunContext context) {
    return new LogReader(logs, () -> ReadHistory.ofWindow(context.settings()), context);
  }

  /** Reads a window into a history from this supplier. */
  public LogReader(AuditLogs logs, Supplier<ReadHistory> ofWindow, RunContext context) {
    this.ofWindow = ofWindow;
    this.logs = logs;
    settings = context.settings();
    clock = context.clock();
    progress = context.progress();
  }

  public Demand lastWindow(BooleanSupplier hasPlugins) {
    return read(ofWindow.get(), hasPlugins);
  }

  public Demand wholeInput(BooleanSupplier hasPlugins) {
    return read(ReadHistory.ofWholeInput(settings), hasPlugins);
  }

  /**
   * The last window, for acting on a live cluster: it warns unless the log ends about now, or fails
   * if a greatest age is set.
   */
  public Demand currentWindow(BooleanSupplier hasPlugins) {
    Demand demand = lastWindow(hasPlugins);
    if (settings.isSet(Keys.MAX_LOG_AGE)) {
      logs.state(clock.instant()).checkCurrent(clock.instant(), settings.get(Keys.MAX_LOG_AGE));
    }
    warnIfOld(demand);
    return demand;
  }

  /**
   * Old demand shows hot spots that are long gone, and a stamp in the future empties the window.
   */
  private void warnIfOld(Demand demand) {
    Duration age = Duration.between(demand.window().end(), clock.instant());
    if (age.compareTo(settings.get(Keys.WINDOW)) > 0
        || age.plus(demand.window().slot()).toMinutes() < -5) {
      String distance = Units.duration(Duration.ofMinutes(age.abs().toMinutes() + 1));
      progress.warn(
          "the log ends "
              + (age.isNegative() ? distance + " from now" : distance + " ago")
              + ". Check that it is the current one, and "
              + Keys.LOG_TIME_ZONE
              + ".");
    }
  }

  private Demand read(ReadHistory history, BooleanSupplier hasPlugins) {
    LineCounts lines = logs.read(history, hasPlugins, progress);
    history.checkWasAuditLog();
    Demand demand = history.lastWindow();
    long traced = demand.tracedReads();
    progress.say(
        "Read "
            + Units.count(lines.read(), "log line")
            + " with "
            + Units.count(history.countedReads(), "open")
            + (traced == 0 ? "" : " and " + Units.count(traced, "traced block read"))
            + ".");
    history.warnings().forEach(progress::warn);
    int retired = history.retired().size();
    if (retired > 0) {
      progress.say(
          "Left out " + Units.count(retired, "file") + " whose reads ended with a rename.");
    }
    return demand;
  }
}
