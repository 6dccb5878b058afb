package io.hdfslbm.doctor;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.config.Keys;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/**
 * A rename protects a file's streams only if the logs show it. So the NameNode's own log must reach
 * back as far as a stream may be old.
 */
final class RenameCheck implements Consumer<AuditEvent> {
  private static final String CHECK = "renames";
  private static final String RISK =
      " A move can make the streams of a renamed file fail, or read another file's bytes.";

  /**
   * A cluster may sleep for a night. A longer silence is a lost file, or the other NameNode's turn.
   */
  private static final Duration LONGEST_SILENCE = Duration.ofDays(1);

  /** From each line until the silence after it is too long, in milliseconds. */
  private final RangeSet<Long> shown = TreeRangeSet.create();

  @Override
  public void accept(AuditEvent event) {
    switch (event.kind()) {
      case OPEN, WEB_OPEN, CREATE, DELETE, TRASH, RENAME, RENAME_OVER ->
          shown.add(
              Range.closed(event.epochMillis(), event.epochMillis() + LONGEST_SILENCE.toMillis()));
      case PERMITTED_READ, BLOCK_READ, DROPPED, OTHER -> {}
    }
  }

  Finding finding(Duration streamAge, Instant now) {
    if (streamAge.isZero()) {
      return Finding.ok(
          CHECK, "No stream is to be protected, since " + Keys.MAX_STREAM_AGE + " is 0.");
    }
    if (shown.isEmpty()) {
      return Finding.warning(
          CHECK,
          "These logs cannot show renames, as only the NameNode's own audit log does." + RISK,
          "Give --audit-log that log too. See conf-examples/log4j.properties.");
    }
    List<Range<Long>> latestFirst = List.copyOf(shown.asDescendingSetOfRanges());
    Instant first = Instant.ofEpochMilli(latestFirst.get(0).lowerEndpoint());
    String since = "The logs show the renames since " + Units.time(first);
    String gap =
        latestFirst.size() == 1
            ? ""
            : " Before that they have no line since "
                + Units.time(
                    Instant.ofEpochMilli(latestFirst.get(1).upperEndpoint()).minus(LONGEST_SILENCE))
                + ".";
    return first.plus(streamAge).isAfter(now)
        ? Finding.warning(
            CHECK,
            since + ", but a stream may be " + Units.duration(streamAge) + " old." + gap + RISK,
            "Keep the rotated logs of every NameNode that long, and give --audit-log those too. If no program keeps a file open for that long, lower "
                + Keys.MAX_STREAM_AGE
                + ".")
        : Finding.ok(CHECK, since + ".");
  }
}
