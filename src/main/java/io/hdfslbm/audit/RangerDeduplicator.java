package io.hdfslbm.audit;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * Counts a read once where both Ranger and the NameNode record it. Ranger's reads become opens only
 * outside the time in which the NameNode logged any.
 */
final class RangerDeduplicator {
  /** Ranger's check comes just before the open, and it may sum up the checks of five seconds. */
  private static final long SLACK_MILLIS = 10_000;

  private final Deque<AuditEvent> waiting = new ArrayDeque<>();
  private long firstOpenMillis = Long.MAX_VALUE;
  private long lastOpenMillis = Long.MIN_VALUE;
  private long leftOut;

  /** Takes events in the order of their times. */
  void filter(AuditEvent event, Consumer<AuditEvent> listener) {
    long now = event.epochMillis();
    release(now - SLACK_MILLIS, listener);
    if (event.kind() == Kind.PERMITTED_READ) {
      waiting.add(event);
      return;
    }
    if (event.kind() == Kind.OPEN) {
      firstOpenMillis = Math.min(firstOpenMillis, now);
      lastOpenMillis = Math.max(lastOpenMillis, now);
    }
    listener.accept(event);
  }

  /** Decides on the reads from before this time. */
  void release(long millis, Consumer<AuditEvent> listener) {
    while (!waiting.isEmpty() && waiting.getFirst().epochMillis() < millis) {
      AuditEvent read = waiting.removeFirst();
      long then = read.epochMillis();
      boolean logged =
          then + SLACK_MILLIS >= firstOpenMillis && then - SLACK_MILLIS <= lastOpenMillis;
      leftOut += logged ? read.count() : 0;
      listener.accept(logged ? AuditEvent.other(then) : read.asOpen());
    }
  }

  long leftOut() {
    return leftOut;
  }
}
