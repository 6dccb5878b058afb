package io.hdfslbm.move;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * When to ask the NameNode about a copy that has ended. Each answer has the whole file, and the old
 * copy takes a heartbeat or two to go.
 */
final class LookUpTimer {
  private static final int MOST_HEARTBEATS = 10;

  private final Duration heartbeat;
  private @Nullable Instant ended;
  private Instant next = Instant.MIN;

  LookUpTimer(Duration heartbeat) {
    this.heartbeat = heartbeat;
  }

  /** Call first when the copy has just ended. A failure is worth asking about at once. */
  boolean isDue(Instant now, boolean failed) {
    if (now.isBefore(next)) {
      return false;
    }
    boolean due = ended != null || failed;
    ended = Objects.requireNonNullElse(ended, now);
    long beat = heartbeat.toMillis();
    long waited = Duration.between(ended, now).toMillis();
    // A quarter, a half and a whole heartbeat, and later half of the time so far.
    long wait = Math.min(Math.max(beat / 4, 2 * waited), Math.max(beat, waited / 2));
    next = now.plusMillis(Math.min(wait, MOST_HEARTBEATS * beat));
    return due;
  }
}
