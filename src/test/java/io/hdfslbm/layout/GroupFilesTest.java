package io.hdfslbm.layout;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GroupFilesTest {
  private static final Map<Long, Double> READS = Map.of(-16L, 5.0, -32L, 9.0, -48L, 1.0);

  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  private final GroupFiles groups = new GroupFiles(clock);
  private final List<List<Long>> searches = new ArrayList<>();
  private HdfsFile file = named("/a");
  private boolean answers = true;

  @Test
  void aSearchThatFailedRulesNothingOut() throws IOException {
    answers = false;
    find(List.of(), 9);
    answers = true;

    assertThat(find(List.of(), 9)).containsExactly(file);
  }

  @Test
  void theNextProcessKnowsTheFilesAndSoDoesOneThatFindsTheFixture() throws IOException {
    FakeStateStore state = new FakeStateStore(clock);
    find(List.of(), 9);
    groups.save(state, Progress.NONE);
    FakeStateStore released = new FakeStateStore(clock);
    released.replace(
        GroupFiles.NAME,
        out -> Files.copy(Path.of("src/test/resources/formats/groups-1.json"), out));

    for (FakeStateStore each : List.of(state, released)) {
      GroupFiles next = new GroupFiles(clock);
      next.restore(each, Progress.NONE);
      assertThat(next.readsByFile(READS)).isEqualTo(Map.of("/a", 14.0));
    }
  }

  @Test
  void asksForEachGroupOnceTheMostReadFirstAndForADeletedOneRarely() throws IOException {
    assertThat(find(List.of(), 1)).containsExactly(file);
    assertThat(groups.readsByFile(READS)).isEqualTo(Map.of("/a", 14.0));

    find(List.of(file), 9);
    find(List.of(file), 9);
    clock.advance(Duration.ofHours(2));
    find(List.of(file), 9);

    assertThat(searches).containsExactly(List.of(-32L), List.of(-48L), List.of(-48L));
  }

  @Test
  void asksAgainWhenTheFileIsNoLongerAtItsPath() throws IOException {
    find(List.of(), 9);
    file = named("/b");

    assertThat(find(List.of(), 9)).containsExactly(file);
    assertThat(groups.readsByFile(READS)).containsOnlyKeys("/b");
  }

  @Test
  void aFileThatWasLeftOutForRoomIsNotSearchedFor() throws IOException {
    find(List.of(), 9);

    assertThat(
            groups.findOthers(
                READS,
                List.of(),
                path -> true,
                9,
                wanted -> new GroupFiles.Found(List.of(file), true)))
        .isEmpty();
  }

  private Collection<HdfsFile> find(List<HdfsFile> atHand, int most) throws IOException {
    return groups.findOthers(
        READS,
        atHand,
        path -> false,
        most,
        wanted -> {
          searches.add(wanted);
          return new GroupFiles.Found(
              answers && wanted.contains(-32L) ? List.of(file) : List.of(), answers);
        });
  }

  private static HdfsFile named(String path) {
    return Clusters.file(
        path, Clusters.group(-16, XOR_2_1, MIB, 0, 1), Clusters.group(-32, XOR_2_1, MIB, 0, 1));
  }
}
