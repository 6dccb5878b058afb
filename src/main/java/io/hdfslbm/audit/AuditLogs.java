package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * A set of logs, read as one. Rotated logs and the logs of several NameNodes are merged by time,
 * because a rename only makes sense between the reads before it and the reads after it.
 */
public final class AuditLogs {
  private static final int EVENTS_PER_TICK = 1 << 16;

  /** A log's next event. In a tie the log that began earlier goes first, as rotation wrote them. */
  private record Head(AuditEvent event, LogCursor cursor, long firstMillis, int position) {
    static final Comparator<Head> ORDER =
        Comparator.<Head>comparingLong(head -> head.event.epochMillis())
            .thenComparingLong(Head::firstMillis)
            .thenComparingInt(Head::position);
  }

  private final List<LogFile> files;
  private final ZoneId zone;

  public AuditLogs(List<LogFile> files, ZoneId zone) {
    this.files = List.copyOf(files);
    this.zone = zone;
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
    List<LogCursor> cursors = new ArrayList<>();
    try {
      // Opening all at once also keeps a rotation from renaming a log between two of them.
      for (LogFile file : files) {
        cursors.add(new LogCursor(file, zone));
      }
      PriorityQueue<Head> heads = firstEvents(cursors);
      boolean anyEvent = !heads.isEmpty();
      long opens = Handoff.run(sink -> merge(heads, sink, progress), listener);
      LineCounts lines =
          cursors.stream().map(LogCursor::counts).reduce(LineCounts.NONE, LineCounts::plus);
      if (opens == 0) {
        throw noReads(lines, anyEvent);
      }
      if (lines.malformed() > 0) {
        progress.warn(
            "skipped "
                + Units.count(lines.malformed(), "malformed line")
                + ", the first at "
                + lines.firstMalformed()
                + ".");
      }
      return lines;
    } finally {
      cursors.forEach(LogCursor::close);
    }
  }

  private static PriorityQueue<Head> firstEvents(List<LogCursor> cursors) {
    PriorityQueue<Head> heads = new PriorityQueue<>(Head.ORDER);
    for (LogCursor cursor : cursors) {
      AuditEvent first = cursor.next();
      if (first != null) {
        heads.add(new Head(first, cursor, first.epochMillis(), heads.size()));
      }
    }
    return heads;
  }

  /** Returns the number of opens. */
  private static long merge(
      PriorityQueue<Head> heads, Consumer<AuditEvent> listener, Progress progress) {
    WebHdfsEchoes echoes = new WebHdfsEchoes();
    long events = 0;
    long lastMillis = Timestamps.NONE;
    long opens = 0;
    for (Head head; (head = heads.poll()) != null; ) {
      Head rival = heads.peek();
      long until = rival == null ? Long.MAX_VALUE : rival.event.epochMillis();
      AuditEvent next = head.event;
      do {
        AuditEvent event = echoes.filter(next);
        // Lines that say only that time has passed are mostly the same as the one before.
        if (event.kind() != AuditEvent.Kind.OTHER || event.epochMillis() != lastMillis) {
          listener.accept(event);
        }
        lastMillis = event.epochMillis();
        opens += event.kind() == AuditEvent.Kind.OPEN ? 1 : 0;
        if (++events % EVENTS_PER_TICK == 0) {
          long soFar = events;
          progress.tick(() -> "Read " + Units.count(soFar, "audit event") + "...");
        }
        next = head.cursor.next();
      } while (next != null && next.epochMillis() < until);
      if (next != null) {
        heads.add(new Head(next, head.cursor, head.firstMillis, head.position));
      }
    }
    return opens;
  }

  private LbmException noReads(LineCounts lines, boolean anyEvent) {
    String name =
        files.get(0).name()
            + (files.size() == 1
                ? ""
                : " (with " + Units.count(files.size() - 1, "more file") + ")");
    if (anyEvent) {
      return LbmException.badInput(
          "No reads in "
              + name
              + ": none of its "
              + Units.count(lines.read(), "line")
              + " is an allowed cmd=open.",
          "Check that \"open\" is not listed in dfs.namenode.audit.log.debug.cmdlist, and that this is the active NameNode's log.");
    }
    if (lines.malformed() > 0) {
      return LbmException.badInput(
          name
              + " is not an audit log in Apache's layout: none of its "
              + Units.count(lines.read(), "line")
              + " could be read.",
          "Give the NameNode's hdfs-audit.log, plain or gzipped. Its lines start like \"2026-01-01 10:00:00,000\" and have tab-separated fields from allowed= on.");
    }
    return LbmException.badInput(
        "The audit log " + name + " is empty.",
        "Hadoop discards audit events by default. Turn them on as in conf-examples/log4j.properties.");
  }
}
