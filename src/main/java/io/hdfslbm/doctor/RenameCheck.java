package io.hdfslbm.doctor;

import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.config.Keys;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;

/**
 * A rename protects a file's streams only if the logs show it. So the NameNode's own log must reach
 * back as far as a stream may be old.
 */
final class RenameCheck implements Consumer<AuditEvent> {
  private static final String CHECK = "renames";
  private static final String RISK =
      " A move can make the streams of a renamed file fail, or read another file's bytes.";

  private long firstMillis = Long.MAX_VALUE;

  @Override
  public void accept(AuditEvent event) {
    switch (event.kind()) {
      case OPEN, WEB_OPEN, CREATE, DELETE, TRASH, RENAME, RENAME_OVER ->
          firstMillis = Math.min(firstMillis, event.epochMillis());
      case PERMITTED_READ, BLOCK_READ, DROPPED, OTHER -> {}
    }
  }

  Finding finding(Duration streamAge, Instant now) {
    if (streamAge.isZero()) {
      return Finding.ok(
          CHECK, "No stream is to be protected, since " + Keys.MAX_STREAM_AGE + " is 0.");
    }
    if (firstMillis == Long.MAX_VALUE) {
      return Finding.warning(
          CHECK,
          "These logs cannot show renames, as only the NameNode's own audit log does." + RISK,
          "Give --audit-log that log too. See conf-examples/log4j.properties.");
    }
    Instant first = Instant.ofEpochMilli(firstMillis);
    String since = "The logs show the renames since " + Units.time(first);
    return first.plus(streamAge).isAfter(now)
        ? Finding.warning(
            CHECK,
            since + ", but a stream may be " + Units.duration(streamAge) + " old." + RISK,
            "Keep the rotated logs that long, and give --audit-log those too. If no program keeps a file open for that long, lower "
                + Keys.MAX_STREAM_AGE
                + ".")
        : Finding.ok(CHECK, since + ".");
  }
}
