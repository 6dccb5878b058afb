package io.hdfslbm.audit;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Counts a WebHDFS read once. The NameNode logs an open when it redirects the client, and another
 * when the DataNode opens the file on the client's behalf.
 */
final class WebHdfsDeduplicator {
  private static final long LONGEST_ECHO_MILLIS = 10_000;

  private final Map<String, Deque<Long>> redirectTimes = new HashMap<>();
  private long lastSweepMillis;

  /** Turns a web open into a plain one, and its echo into {@link Kind#OTHER}. */
  AuditEvent filter(AuditEvent event) {
    long now = event.epochMillis();
    if (event.kind() == Kind.WEB_OPEN) {
      sweep(now);
      redirectTimes.computeIfAbsent(event.path(), path -> new ArrayDeque<>()).add(now);
      return event.asOpen();
    }
    if (event.kind() == Kind.OPEN && !redirectTimes.isEmpty()) {
      Deque<Long> times = redirectTimes.get(event.path());
      if (times != null && !expire(times, now)) {
        times.removeFirst();
        return AuditEvent.other(now);
      }
    }
    return event;
  }

  private void sweep(long now) {
    if (Math.abs(now - lastSweepMillis) > LONGEST_ECHO_MILLIS) {
      redirectTimes.values().removeIf(times -> expire(times, now));
      lastSweepMillis = now;
    }
  }

  /** Returns whether none is left. */
  private static boolean expire(Deque<Long> times, long now) {
    while (!times.isEmpty() && now - times.getFirst() > LONGEST_ECHO_MILLIS) {
      times.removeFirst();
    }
    return times.isEmpty();
  }
}
