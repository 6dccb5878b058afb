package io.hdfslbm.layout;

import com.google.common.cache.CacheBuilder;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.state.SavedFile;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Remembers the file of each block group that was traced or counted, since only fsck can tell. */
final class GroupFiles {
  /** Finds files by the ids of their groups. */
  interface Search {
    Found filesOf(List<Long> groups) throws IOException;
  }

  /** Unless it is complete, the other groups may be in files too. */
  record Found(Collection<HdfsFile> files, boolean isComplete) {}

  static final String NAME = "groups.json.gz";

  private static final int MOST_KEPT = 100_000;

  /** A group that was not found is asked for again after this long. Most such are deleted. */
  private static final Duration ABSENCE = Duration.ofMinutes(90);

  private final Clock clock;
  private final Map<Long, String> paths =
      CacheBuilder.newBuilder().maximumSize(MOST_KEPT).<Long, String>build().asMap();
  private final Map<Long, Instant> asked =
      CacheBuilder.newBuilder().maximumSize(MOST_KEPT).<Long, Instant>build().asMap();

  private boolean searched;

  GroupFiles(Clock clock) {
    this.clock = clock;
  }

  /** By path, the reads of the groups whose file is known. It may have been renamed since. */
  Map<String, Double> readsByFile(Map<Long, Double> readsByGroup) {
    Map<String, Double> reads = new HashMap<>();
    readsByGroup.forEach(
        (group, count) ->
            Optional.ofNullable(paths.get(group))
                .ifPresent(path -> reads.merge(path, count, Double::sum)));
    return reads;
  }

  /**
   * Searches for the most read groups that are not in the files at hand, and returns their files.
   *
   * @param isLeftOut whether the file at a path was passed over for want of room
   */
  Collection<HdfsFile> findOthers(
      Map<Long, Double> readsByGroup,
      Collection<HdfsFile> atHand,
      Predicate<String> isLeftOut,
      int most,
      Search search)
      throws IOException {
    Set<Long> missing = new HashSet<>(readsByGroup.keySet());
    learn(atHand, missing);
    Instant now = clock.instant();
    List<Long> wanted =
        missing.stream()
            .filter(group -> Optional.ofNullable(paths.get(group)).filter(isLeftOut).isEmpty())
            .filter(group -> asked.getOrDefault(group, Instant.MIN).isBefore(now.minus(ABSENCE)))
            .sorted(
                Comparator.comparingDouble((Long group) -> -readsByGroup.getOrDefault(group, 0.0))
                    .thenComparing(group -> group))
            .limit(most)
            .toList();
    if (wanted.isEmpty()) {
      return List.of();
    }
    Found found = search.filesOf(wanted);
    if (found.isComplete) {
      for (Long group : wanted) {
        paths.remove(group);
        asked.put(group, now);
      }
    }
    learn(found.files, missing);
    searched = true;
    return found.files;
  }

  /** Takes up what an earlier process saved. */
  void restore(StateStore state, Progress progress) {
    new SavedFile(NAME, "block groups", state, progress)
        .read("groups", each -> paths.put(each.id("id"), each.text("path")), rest -> {});
  }

  /** Only after a search. */
  void save(StateStore state, Progress progress) {
    if (searched) {
      new SavedFile(NAME, "block groups", state, progress)
          .write(
              new JsonFields()
                  .putEach(
                      "groups",
                      paths.entrySet(),
                      each -> JsonFields.of("id", each.getKey()).put("path", each.getValue())));
    }
    searched = false;
  }

  private void learn(Collection<HdfsFile> files, Set<Long> missing) {
    for (HdfsFile file : files) {
      for (BlockGroup group : file.groups()) {
        if (missing.remove(group.id())) {
          paths.put(group.id(), file.path());
          asked.remove(group.id());
        }
      }
    }
  }
}
