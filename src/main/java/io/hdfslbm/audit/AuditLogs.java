package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.audit.parse.Timestamps;
import io.hdfslbm.config.Advice;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A set of logs, rotated or of several NameNodes, read once and as one. */
public final class AuditLogs {
  private static final int MOST_NAMED = 10;

  private final List<LogFile> files;
  private final LogClock clock;
  private long newestMillis = Timestamps.NONE;

  public AuditLogs(List<LogFile> files, LogClock clock) {
    this.files = List.copyOf(files);
    this.clock = clock;
  }

  /** Whether one of the logs is this local file. */
  public boolean includes(Path file) throws IOException {
    URI identity = file.toRealPath().toUri();
    return files.stream().anyMatch(log -> log.identity().equals(identity));
  }

  /**
   * Streams every event to the listener.
   *
   * @throws LbmException if a log cannot be read, or none has an open
   */
  public LineCounts read(Consumer<AuditEvent> listener, Progress progress) {
    return read(listener, () -> false, progress);
  }

  /** The same, but events without an open will do if the condition holds. */
  public LineCounts read(
      Consumer<AuditEvent> listener, BooleanSupplier mayLackOpens, Progress progress) {
    List<LogCursor> cursors = new ArrayList<>();
    try {
      // Opening all at once also keeps a rotation from renaming a log between two of them.
      for (LogFile file : files) {
        cursors.add(LogCursor.ofWhole(file, clock));
      }
      EventMerge merge = new EventMerge();
      EventPipe.run(sink -> merge.drain(cursors, sink, progress), listener);
      newestMillis = merge.newestMillis();
      LineCounts lines =
          cursors.stream().map(LogCursor::counts).reduce(LineCounts.NONE, LineCounts::plus);
      List<String> noLogs = cursors.stream().flatMap(cursor -> cursor.whyNoLog().stream()).toList();
      if (merge.reads() == 0 && (merge.events() == 0 || !mayLackOpens.getAsBoolean())) {
        throw noReads(lines, merge.events() > 0, noLogs);
      }
      warnOfCopies(cursors, progress);
      merge.whatWasLeftOut().ifPresent(progress::warn);
      if (merge.mayBeMisapplied()) {
        progress.warn(
            "some lines are far out of order, so renames and deletes may meet the wrong reads. Sort the log by time, oldest first.");
      }
      noLogs.stream().limit(MOST_NAMED).forEach(problem -> progress.warn(problem + "."));
      if (lines.malformed() > 0) {
        progress.warn(lines.describeMalformed());
      }
      return lines;
    } finally {
      cursors.forEach(LogCursor::close);
    }
  }

  /** Where they ended, once they have been read. */
  public LogState state(Instant now) {
    long written = files.stream().mapToLong(LogFile::modifiedMillis).max().orElse(0);
    LogState state = LogState.UNREAD.afterEvent(newestMillis).afterEnd(newestMillis, written, now);
    return files.stream().anyMatch(file -> file.bytes() == LogFile.STREAM)
        ? state
        : state.afterWrite(Instant.ofEpochMilli(written));
  }

  private void warnOfCopies(List<LogCursor> cursors, Progress progress) {
    Map<String, String> names = new HashMap<>();
    for (int i = 0; i < cursors.size(); i++) {
      String first = cursors.get(i).firstEventLine();
      String twin = first.isEmpty() ? null : names.putIfAbsent(first, files.get(i).name());
      if (twin != null) {
        progress.warn(
            twin
                + " and "
                + files.get(i).name()
                + " start with the same event. If one is a copy, its reads count twice.");
        return;
      }
    }
  }

  private LbmException noReads(LineCounts lines, boolean anyEvent, List<String> noLogs) {
    String name =
        files.get(0).name()
            + (files.size() == 1
                ? ""
                : " (with " + Units.count(files.size() - 1, "more file") + ")");
    if (anyEvent) {
      return LbmException.badInput(
          Units.format(
              "No reads in %s: none of its %s is an allowed cmd=open.",
              name, Units.count(lines.read(), "line")),
          "If the log is new, read a file and try again. Otherwise check that \"open\" is not listed in dfs.namenode.audit.log.debug.cmdlist, and that this is the active NameNode's log. A DataNode's clienttrace has reads only at level DEBUG. "
              + Advice.IF_STREAMS_STAY_OPEN);
    }
    if (!noLogs.isEmpty()) {
      return LbmException.badInput(
          noLogs.get(0) + ".",
          "Give the NameNode's hdfs-audit.log, whose lines have a date and time and then \"allowed=true ugi=... cmd=open src=...\". docs/logs.md lists the other forms.");
    }
    return LbmException.badInput("The audit log " + name + " is empty.", LogState.WHILE_EMPTY);
  }
}
