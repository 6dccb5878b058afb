package io.hdfslbm.audit.follow;

import static io.hdfslbm.audit.LogState.SLACK;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.audit.LogFile;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.Rotation;
import io.hdfslbm.config.Keys;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds the files that a {@link LogFollower} should look at: those that may have reads of the
 * window.
 */
final class WatchedFiles {
  /** How long a file that is not local may have been growing unseen when we first meet it. */
  private static final Duration LONGEST_OPEN = Duration.ofDays(1);

  private final LogFinder finder;
  private final List<String> patterns;
  private final Duration window;
  private final Clock clock;
  private final HourlyWarnings reminders;

  /** When each file last gave events, whatever its modification time says. */
  private final Map<URI, Long> lively = new HashMap<>();

  /** Those of them that gave opens, and so are a NameNode's. */
  private final Set<URI> serving = new HashSet<>();

  WatchedFiles(
      LogFinder finder,
      List<String> patterns,
      Duration window,
      Clock clock,
      HourlyWarnings reminders) {
    this.finder = finder;
    this.patterns = List.copyOf(patterns);
    this.window = window;
    this.clock = clock;
    this.reminders = reminders;
  }

  void gaveEvents(LogFile file, boolean opens) {
    lively.put(file.identity(), clock.millis());
    if (opens) {
      serving.add(file.identity());
    }
  }

  /** Also those that were written since that time. */
  List<LogFile> find(long sinceMillis) {
    lively.values().removeIf(millis -> millis < clock.millis() - 2 * window.plus(SLACK).toMillis());
    serving.retainAll(lively.keySet());
    Map<URI, LogFile> found = new TreeMap<>();
    for (String pattern : patterns) {
      try {
        List<LogFile> files = finder.findWithRotated(pattern);
        files.forEach(file -> found.putIfAbsent(file.identity(), file));
        checkArriving(pattern, files);
      } catch (LbmException e) {
        reminders.warn(pattern, e.problem());
      }
    }
    long newest = found.values().stream().mapToLong(LogFile::modifiedMillis).max().orElse(0);
    long oldest =
        Math.min(sinceMillis, Math.min(newest, clock.millis()) - window.toMillis())
            - SLACK.toMillis();
    return withinLimit(
        found.values().stream()
            .filter(
                file ->
                    file.modifiedMillis() >= oldest - (file.isLocal() ? 0 : LONGEST_OPEN.toMillis())
                        || lively.containsKey(file.identity()))
            .toList());
  }

  private List<LogFile> withinLimit(List<LogFile> files) {
    if (files.size() <= LogFinder.MAX_FILES) {
      return files;
    }
    reminders.warn(
        "too many files",
        Units.format(
            "%,d logs were written in the window, and only the newest %,d are read. Rotate them less often, or shorten %s.",
            files.size(), LogFinder.MAX_FILES, Keys.WINDOW));
    return files.stream()
        .sorted(Comparator.comparingLong(LogFile::modifiedMillis).reversed())
        .limit(LogFinder.MAX_FILES)
        .toList();
  }

  /** The other logs keep the whole looking fresh, also those of the same glob or folder. */
  private void checkArriving(String pattern, List<LogFile> files) {
    long written = files.stream().mapToLong(this::writtenMillis).max().orElse(0);
    if (files.isEmpty()) {
      reminders.warn(pattern, "no audit log is at " + pattern + ".");
    } else if (!isSilent(written)) {
      files.stream()
          .filter(file -> serving.contains(file.identity()) && !Rotation.looksRotated(file.name()))
          .forEach(file -> checkSilence(file.name(), writtenMillis(file)));
    } else if (patterns.size() > 1) {
      checkSilence(pattern, written);
    }
  }

  /** A standby's log is silent for good, and is let be. */
  private void checkSilence(String name, long writtenMillis) {
    Duration silence = Duration.ofMillis(clock.millis() - writtenMillis);
    if (isSilent(writtenMillis) && silence.compareTo(window.multipliedBy(2)) < 0) {
      reminders.warn(
          name,
          name
              + " fell silent "
              + Units.roughly(silence)
              + " ago. Unless its NameNode is now a standby, its reads are being missed.");
    }
  }

  private boolean isSilent(long writtenMillis) {
    return clock.millis() - writtenMillis > 2 * SLACK.toMillis();
  }

  private long writtenMillis(LogFile file) {
    return file.isLocal() ? file.modifiedMillis() : lively.getOrDefault(file.identity(), 0L);
  }
}
