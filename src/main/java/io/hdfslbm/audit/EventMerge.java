package io.hdfslbm.audit;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.Timestamps;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Merges logs by time, because a rename only makes sense between the reads before it and the reads
 * after it.
 */
public final class EventMerge {
  private static final int EVENTS_PER_TICK = 1 << 16;
  private static final long TIME_STEP_MILLIS = 1000;

  /** A log's next event. In a tie the log that began earlier goes first, as rotation wrote them. */
  private record Head(AuditEvent event, LogCursor cursor, long firstMillis, int position) {
    static final Comparator<Head> ORDER =
        Comparator.<Head>comparingLong(head -> head.event.epochMillis())
            .thenComparingLong(Head::firstMillis)
            .thenComparingInt(Head::position);
  }

  private final WebHdfsDeduplicator echoes = new WebHdfsDeduplicator();
  private final RangerDeduplicator ranger = new RangerDeduplicator();
  private boolean disordered;
  private boolean changed;
  private long events;
  private long reads;
  private long dropped;
  private long newestMillis = Timestamps.NONE;

  /** Whether a rename or delete may have been applied to the wrong reads. */
  boolean mayBeMisapplied() {
    return disordered && changed;
  }

  /** A warning, once reads have been left out. */
  public Optional<String> whatWasLeftOut() {
    List<String> warnings = new ArrayList<>();
    if (dropped > 0) {
      warnings.add(
          "the NameNode dropped "
              + Units.count(dropped, "audit event")
              + " because its log could not keep up, so the busiest times have too few reads. Set Blocking to true on that log's AsyncAppender.");
    }
    if (ranger.leftOut() > 0) {
      warnings.add(
          "left out "
              + Units.count(ranger.leftOut(), "read")
              + " in Ranger's audit, because the NameNode's log covers the same time.");
    }
    return warnings.stream().reduce((first, second) -> first + " Also " + second);
  }

  long events() {
    return events;
  }

  long newestMillis() {
    return newestMillis;
  }

  long reads() {
    return reads;
  }

  /** Reads the cursors to their ends. It may be called again as the logs grow. */
  public void drain(List<LogCursor> cursors, Consumer<AuditEvent> listener, Progress progress) {
    PriorityQueue<Head> heads = firstEvents(cursors);
    ReorderBuffer reorder =
        new ReorderBuffer(event -> ranger.filter(echoes.filter(event), listener));
    long eventsBefore = events;
    long sentMillis = Timestamps.NONE;
    long lastMillis = Timestamps.NONE;
    for (Head head; (head = heads.poll()) != null; ) {
      Head rival = heads.peek();
      long until = rival == null ? Long.MAX_VALUE : rival.event.epochMillis();
      AuditEvent event = head.event;
      do {
        long millis = event.epochMillis();
        if (event.kind() == AuditEvent.Kind.DROPPED) {
          dropped += event.count();
          event = AuditEvent.other(millis);
        }
        // Most lines say only that time has passed, and a few of those are enough.
        if (event.kind() != AuditEvent.Kind.OTHER
            || millis >= sentMillis + TIME_STEP_MILLIS
            || millis < sentMillis) {
          reorder.accept(event);
          sentMillis = millis;
        }
        lastMillis = millis;
        newestMillis = Math.max(newestMillis, millis);
        changed |= event.kind() != AuditEvent.Kind.OTHER && !event.kind().isRead();
        reads += event.kind().isRead() ? 1 : 0;
        if ((++events - eventsBefore) % EVENTS_PER_TICK == 0) {
          progress.tick(() -> "Read " + Units.count(events, "audit event") + "...");
        }
        event = head.cursor.next();
      } while (event != null && event.epochMillis() < until);
      if (event != null) {
        heads.add(new Head(event, head.cursor, head.firstMillis, head.position));
      }
    }
    if (lastMillis != sentMillis) {
      reorder.accept(AuditEvent.other(lastMillis));
    }
    reorder.flush();
    ranger.release(Long.MAX_VALUE, listener);
    disordered |= reorder.hasFailed();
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
}
