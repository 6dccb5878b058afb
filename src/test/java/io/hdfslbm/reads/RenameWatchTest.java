package io.hdfslbm.reads;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.cluster.Renames;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RenameWatchTest {
  private static final long ROOM = 20_000;

  private long millis = 1;

  /** The model follows each file, with its streams, through a namespace of two levels. */
  @Property(tries = 300, seed = "1")
  void howeverLittleRoomItHasNoFileWithAStrandedStreamIsForgotten(@ForAll long seed) {
    Random random = new Random(seed);
    Map<String, Set<String>> streamsByPath = new HashMap<>();
    RenameWatch watch =
        new RenameWatch(
            Duration.ofDays(7), new NameNotes(2000 << random.nextInt(8), false), path -> false);
    for (int step = 0; step < 300; step++) {
      String folder = "/d" + random.nextInt(8);
      String file = folder + "/f" + random.nextInt(4);
      String other = "/d" + random.nextInt(8);
      String otherFile = other + "/f" + random.nextInt(4);
      if (!streamsByPath.containsKey(file)) {
        streamsByPath.put(file, new HashSet<>());
        hear(watch, Kind.CREATE, file, "");
      } else if (random.nextBoolean()) {
        streamsByPath.get(file).add(file);
        hear(watch, Kind.OPEN, file, "");
      } else if (streamsByPath.keySet().stream().noneMatch(path -> path.startsWith(other))) {
        List.copyOf(streamsByPath.keySet()).stream()
            .filter(path -> path.startsWith(folder))
            .forEach(
                path -> streamsByPath.put(path.replace(folder, other), streamsByPath.remove(path)));
        hear(watch, Kind.RENAME, folder, other);
      } else if (random.nextBoolean()) {
        streamsByPath.keySet().removeIf(path -> path.startsWith(folder));
        hear(watch, Kind.DELETE, folder, "");
      } else {
        boolean intoFolder = !streamsByPath.containsKey(file.replace(folder, other));
        streamsByPath.put(
            intoFolder ? file.replace(folder, other) : otherFile, streamsByPath.remove(file));
        hear(
            watch,
            intoFolder ? Kind.RENAME : Kind.RENAME_OVER,
            file,
            intoFolder ? other : otherFile);
      }
      Renames renames = watch.renames();
      streamsByPath.forEach(
          (path, streams) ->
              assertThat(Set.of(path).containsAll(streams) || renames.strandingOf(path).isPresent())
                  .as(path)
                  .isTrue());
    }
  }

  @Test
  void aFloodOfRenamesStaysInItsRoomAndInItsFolder() {
    RenameWatch watch =
        new RenameWatch(Duration.ofDays(7), new NameNotes(ROOM, false), path -> true);
    hear(watch, Kind.RENAME, "/t/current", "/t/previous");
    hear(watch, Kind.CREATE, "/t/current", "");
    for (int i = 0; i < 10_000; i++) {
      hear(
          watch,
          Kind.RENAME,
          "/hbase/data/r" + i % 50 + "/" + i,
          "/hbase/archive/r" + i % 50 + "/" + i);
    }

    Renames renames = watch.renames();
    assertThat(renames.notes().values().stream().mapToInt(Map::size).sum())
        .isLessThan((int) ROOM / 200);
    assertThat(List.of("/t/previous", "/hbase/archive/r0/0"))
        .allMatch(path -> renames.strandingOf(path).isPresent());
    assertThat(List.of("/t/other", "/hbase/data/r0/new"))
        .noneMatch(path -> renames.strandingOf(path).isPresent());
    assertThat(renames.swapAt("/t/current", false)).isPresent();
  }

  @Test
  void aFloodOfNewFilesFreesNoFileOfASnapshotAndNoneThatWasExcluded() {
    RenameWatch watch =
        new RenameWatch(Duration.ofDays(7), new NameNotes(ROOM, true), path -> false);
    hear(watch, Kind.DELETE, "/t/deleted", "");
    hear(watch, Kind.TRASH, "/u/trashed", "");
    hear(watch, Kind.CREATE, "/keep/a", "");
    hear(watch, Kind.RENAME, "/keep/a", "/v/a");
    for (int i = 0; i < 1000; i++) {
      hear(watch, Kind.CREATE, "/new/" + i, "");
      hear(watch, Kind.TRASH, "/u/" + i, "");
    }

    Renames renames = watch.renames();
    assertThat(List.of("/t/deleted", "/u/trashed"))
        .allMatch(path -> renames.swapAt(path, true).isPresent());
    assertThat(renames.swapAt("/u/other", false)).isEmpty();
    assertThat(renames.noteOf("/v/a").map(Renames.Note::formerNames)).contains(List.of("/keep/a"));
  }

  private void hear(RenameWatch watch, Kind kind, String path, String destination) {
    watch.accept(AuditEvent.of(millis++, kind, "", path, destination), path);
  }
}
