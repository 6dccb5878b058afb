package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.Timestamps;
import io.hdfslbm.config.Keys;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * What has been seen of a set of logs.
 *
 * @param ahead the last sign of a log whose stamps are in the future
 * @param lastWrite when a file that gave events was last written
 */
public record LogState(
    LineCounts lines,
    @Nullable Instant newestEvent,
    @Nullable Ahead ahead,
    @Nullable Instant lastWrite) {
  /** At this time, a log ended with a stamp this much later. */
  record Ahead(Instant seen, Duration by) {}

  /** Clocks differ, and lines are written a little after they are stamped. */
  public static final Duration SLACK = Duration.ofMinutes(10);

  /** The NameNode creates the file only if auditing is on, so that is not the likely cause. */
  static final String WHILE_EMPTY =
      "A new log stays empty until a client calls the NameNode. Read a file, as with \"hdfs dfs -cat\", and try again. If it is still empty, check that this is the active NameNode's log, and see conf-examples/log4j.properties.";

  public static final LogState UNREAD = new LogState(LineCounts.NONE, null, null, null);

  /**
   * Returns normally only if the logs show what is being read now.
   *
   * @throws LbmException with the likely cause
   */
  public void checkCurrent(Instant now, Duration maxAge) {
    // First, because the old lines of such a log pass for those of the present.
    if (ahead != null && !ahead.seen.plus(maxAge).isBefore(now)) {
      throw offZone(ahead.by.negated());
    }
    if (newestEvent != null && !newestEvent.plus(maxAge).isBefore(now)) {
      return;
    }
    if (newestEvent == null) {
      throw unknown("the audit log has no events", WHILE_EMPTY);
    }
    if (lastWrite != null && lastWrite.isAfter(newestEvent.plus(maxAge).plus(SLACK))) {
      throw offZone(Duration.between(newestEvent, lastWrite));
    }
    throw unknown(
        "the audit log has been silent for " + Units.roughly(Duration.between(newestEvent, now)),
        "Give --audit-log the logs of every NameNode, as another may be active by now. If they arrive late, raise "
            + Keys.MAX_LOG_AGE
            + ".");
  }

  private static LbmException offZone(Duration behind) {
    return unknown(
        "the audit log's stamps are " + offBy(behind),
        "Set " + Keys.LOG_TIME_ZONE + " to the NameNode's time zone, and check both clocks.");
  }

  public static String offBy(Duration behind) {
    return Units.roughly(behind.abs().plusSeconds(30).truncatedTo(ChronoUnit.MINUTES))
        + (behind.isNegative() ? " ahead of" : " behind")
        + " the time at which they were written";
  }

  public static LbmException unknown(String cause, String remedy) {
    return new LbmException(Reason.DEMAND_UNKNOWN, "Demand is unknown: " + cause + ".", remedy);
  }

  public LogState afterEvent(long millis) {
    return millis == Timestamps.NONE
        ? this
        : new LogState(lines, later(newestEvent, Instant.ofEpochMilli(millis)), ahead, lastWrite);
  }

  /** Notes it if a log that was last written then ends with a stamp in the future. */
  public LogState afterEnd(long lastMillis, long writtenMillis, Instant now) {
    return lastMillis > now.plus(SLACK).toEpochMilli()
        ? new LogState(
            lines,
            newestEvent,
            new Ahead(
                now, Duration.ofMillis(lastMillis - Math.min(writtenMillis, now.toEpochMilli()))),
            lastWrite)
        : this;
  }

  public LogState afterLines(LineCounts more) {
    return new LogState(lines.plus(more), newestEvent, ahead, lastWrite);
  }

  public LogState afterWrite(Instant time) {
    return new LogState(lines, newestEvent, ahead, later(lastWrite, time));
  }

  private static Instant later(@Nullable Instant known, Instant time) {
    return known != null && known.isAfter(time) ? known : time;
  }
}
