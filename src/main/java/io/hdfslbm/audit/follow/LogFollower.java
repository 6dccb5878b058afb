package io.hdfslbm.audit.follow;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.EventMerge;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.audit.LogCursor;
import io.hdfslbm.audit.LogFile;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.audit.parse.Timestamps;
import io.hdfslbm.config.Keys;
import java.io.EOFException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.NoSuchFileException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Reads what has been added to a set of logs since the last look. Each event is delivered once,
 * however the files are renamed, copied, truncated or compressed meanwhile. Not thread-safe.
 */
public final class LogFollower {

  private record Version(URI identity, long bytes, long modifiedMillis) {
    static Version of(LogFile file) {
      return new Version(file.identity(), file.bytes(), file.modifiedMillis());
    }
  }

  private record Reading(OpenLog log, ReadPosition trail, LogCursor cursor) {}

  private final WatchedFiles watched;
  private final LogClock logClock;
  private final Duration window;
  private final Clock clock;
  private final Progress progress;
  private final HourlyWarnings reminders;
  private final EventMerge merge = new EventMerge();
  private final List<ReadPosition> trails = new ArrayList<>();

  /** Files that have been read to their ends, and need not be opened while they stay the same. */
  private Map<Version, ReadPosition> finished = new HashMap<>();

  private LogState state = LogState.UNREAD;
  private long reach = Long.MAX_VALUE;

  /** A file that was last written more than {@code window} before the newest one is not read. */
  public LogFollower(
      LogFinder finder,
      List<String> patterns,
      LogClock logClock,
      Duration window,
      Clock clock,
      Progress progress) {
    this.logClock = logClock;
    this.window = window;
    this.clock = clock;
    this.progress = progress;
    this.reminders = new HourlyWarnings(clock, progress);
    this.watched = new WatchedFiles(finder, patterns, window, clock, reminders);
  }

  /** Carries on from where another follower was. Call before the first {@link #poll}. */
  public void resume(List<Bookmark> bookmarks, Instant newestEvent) {
    bookmarks.forEach(bookmark -> trails.add(new ReadPosition(bookmark)));
    state = new LogState(LineCounts.NONE, newestEvent, null, null);
  }

  /** Has the first poll also read the older files that were written since this time. */
  public void reachBackTo(Instant time) {
    reach = time.toEpochMilli();
  }

  public List<Bookmark> bookmarks() {
    return trails.stream().map(ReadPosition::bookmark).toList();
  }

  public LogState state() {
    return state;
  }

  /**
   * Delivers the new events, merged by time. A log that cannot be read draws a warning. If the
   * listener throws, this follower must not be used again.
   */
  public void poll(Consumer<AuditEvent> listener) {
    List<LogFile> files = watched.find(reach);
    reach = Long.MAX_VALUE;
    List<OpenLog> changed = openChanged(files);
    try {
      List<Reading> readings = readings(changed);
      EventFilter intake = new EventFilter(files, clock, listener);
      merge.drain(readings.stream().map(Reading::cursor).toList(), intake, progress);
      state = state.afterEvent(intake.newestMillis());
      readings.forEach(this::finish);
      merge.whatWasLeftOut().ifPresent(warning -> reminders.warn("left out", warning));
    } finally {
      changed.forEach(OpenLog::close);
    }
    // Were such a log to turn up again, its reads would be too old to count.
    long forgetBefore = clock.millis() - 2 * window.plus(LogState.SLACK).toMillis();
    trails.removeIf(trail -> trail.seenMillis < forgetBefore);
  }

  private List<OpenLog> openChanged(List<LogFile> files) {
    Map<Version, ReadPosition> unchanged = new HashMap<>();
    List<OpenLog> changed = new ArrayList<>();
    for (LogFile file : files) {
      ReadPosition trail = finished.get(Version.of(file));
      if (trail != null) {
        trail.seenMillis = clock.millis();
        unchanged.put(Version.of(file), trail);
        continue;
      }
      try {
        changed.add(OpenLog.of(file));
      } catch (IOException e) {
        complain(file, e);
      }
    }
    finished = unchanged;
    changed.sort(OpenLog.BEST_FIRST);
    return changed;
  }

  /** One for each log that may have more to give, from the best of its copies. */
  private List<Reading> readings(List<OpenLog> logs) {
    Set<ReadPosition> taken = new HashSet<>();
    List<Reading> readings = new ArrayList<>();
    for (OpenLog log : logs) {
      if (log.head().isEmpty()) {
        continue;
      }
      ReadPosition trail = trailOf(log.head());
      trail.seenMillis = clock.millis();
      if (log.compressed() && log.file().bytes() == trail.compressedBytes) {
        finished.put(Version.of(log.file()), trail);
      } else if (log.head().length() == trail.head.length() && taken.add(trail)) {
        try {
          readings.add(new Reading(log, trail, log.cursorAt(trail.place, logClock)));
        } catch (IOException e) {
          complain(log.file(), e);
        }
      }
    }
    return readings;
  }

  private ReadPosition trailOf(String head) {
    Optional<ReadPosition> known =
        trails.stream()
            .filter(trail -> head.startsWith(trail.head) || trail.head.startsWith(head))
            .max(Comparator.comparingInt(trail -> trail.head.length()));
    if (known.isPresent()) {
      ReadPosition trail = known.get();
      trail.head = head.length() > trail.head.length() ? head : trail.head;
      return trail;
    }
    // The newest stamp so far tells which pass of the hour that repeats in autumn this is.
    Instant newest = state.newestEvent();
    trails.add(
        new ReadPosition(
            new Bookmark(
                head, 0, 0, newest == null ? Timestamps.NONE : newest.toEpochMilli(), 0, 0)));
    return trails.get(trails.size() - 1);
  }

  private void finish(Reading reading) {
    LogFile file = reading.log.file();
    LineCounts lines = reading.cursor.counts();
    reading.trail.place = reading.cursor.place();
    state = state.afterLines(lines);
    if (lines.malformed() > 0) {
      reminders.warn("malformed in " + file.name(), lines.describeMalformed());
    }
    Optional<IOException> failure = reading.cursor.failure();
    if (failure.isPresent()) {
      complain(file, failure.get());
    } else if (reading.log.compressed()) {
      reading.trail.compressedBytes = file.bytes();
      finished.put(Version.of(file), reading.trail);
    } else if (file.isLocal()) {
      // HDFS updates neither the length nor the time of a file while it is being written.
      finished.put(Version.of(file), reading.trail);
    }
    if (!reading.log.compressed() && lines.read() > lines.malformed()) {
      state =
          state
              .afterWrite(Instant.ofEpochMilli(file.modifiedMillis()))
              .afterEnd(
                  reading.trail.place.lastMillis(),
                  file.isLocal() ? file.modifiedMillis() : Long.MAX_VALUE,
                  clock.instant());
      watched.gaveEvents(file, reading.cursor.gaveOpens());
      checkZone(file, reading.trail.place.lastMillis());
    }
  }

  /** One NameNode's stamps can be off while another's keep the whole looking fresh. */
  private void checkZone(LogFile file, long lastMillis) {
    Duration behind = Duration.ofMillis(file.modifiedMillis() - lastMillis);
    if (behind.abs().compareTo(LogState.SLACK.multipliedBy(2)) > 0
        && clock.millis() - file.modifiedMillis() < LogState.SLACK.toMillis()) {
      reminders.warn(
          "zone of " + file.name(),
          Units.format(
              "the stamps in %s are %s. Check %s.",
              file.name(), LogState.offBy(behind), Keys.LOG_TIME_ZONE));
    }
  }

  private void complain(LogFile file, IOException failure) {
    // These are how rotation and compression look while they are under way.
    boolean passing = failure instanceof EOFException || failure instanceof NoSuchFileException;
    if (!passing || clock.millis() - file.modifiedMillis() > LogState.SLACK.toMillis()) {
      reminders.warn(file.name(), LogFile.unreadable(file.name(), failure).problem());
    }
  }
}
