package io.hdfslbm.state;

import com.google.common.collect.Comparators;
import com.google.common.primitives.Longs;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Remembers, across runs and hosts, which block groups moved lately. A mark is an empty file named
 * for the group's id, and its age is the file's.
 */
public record CoolDown(StateStore state, Duration length, Clock clock) {
  private static final String FOLDER = "cooling";

  /** The ids of the groups that are cooling down. */
  public Set<Long> groups() throws IOException {
    return state.list(FOLDER).stream()
        .filter(mark -> isYoungerThan(mark, length))
        .map(mark -> Longs.tryParse(HdfsPaths.name(mark.name())))
        .filter(Objects::nonNull)
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Call before the move, so that a crash cannot leave a moved group unmarked. */
  public void mark(long group) throws IOException {
    state.touch(FOLDER + "/" + group);
  }

  public void unmark(long group) throws IOException {
    state.delete(FOLDER + "/" + group);
  }

  /** Keeps a day's marks at least, so that one run with a short cool-down does not end others'. */
  public void prune() throws IOException {
    for (StateStore.Entry mark : state.list(FOLDER)) {
      if (!isYoungerThan(mark, Comparators.max(length, Duration.ofDays(1)))) {
        state.delete(mark.name());
      }
    }
  }

  private boolean isYoungerThan(StateStore.Entry mark, Duration age) {
    // The NameNode's clock may be ahead of ours.
    return Math.max(0, clock.millis() - mark.modified().toEpochMilli()) < age.toMillis();
  }
}
