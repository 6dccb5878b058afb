package io.hdfslbm.audit.follow;

import static io.hdfslbm.audit.LogState.SLACK;

import io.hdfslbm.audit.LogFile;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.Timestamps;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Keeps a follower's listener from the events that would mislead it. */
final class EventFilter implements Consumer<AuditEvent> {
  private final Consumer<AuditEvent> listener;
  private final Set<String> ownReads;
  private long latestMillis;
  private final Clock clock;
  private long newest = Timestamps.NONE;

  EventFilter(List<LogFile> files, Clock clock, Consumer<AuditEvent> listener) {
    this.listener = listener;
    this.clock = clock;
    this.ownReads =
        files.stream()
            .map(LogFile::identity)
            .filter(uri -> "hdfs".equals(uri.getScheme()))
            .map(URI::getPath)
            .collect(Collectors.toSet());
  }

  /** Of the events that were let through, or {@link Timestamps#NONE}. */
  long newestMillis() {
    return newest;
  }

  @Override
  public void accept(AuditEvent event) {
    long millis = event.epochMillis();
    if (millis > latestMillis) {
      latestMillis = clock.millis() + SLACK.toMillis();
    }
    // One stamp from the future would push every true read out of the window.
    if (millis <= latestMillis) {
      newest = Math.max(newest, millis);
      listener.accept(
          !ownReads.isEmpty() && ownReads.contains(event.path())
              ? AuditEvent.other(millis)
              : event);
    }
  }
}
