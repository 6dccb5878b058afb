package io.hdfslbm.journal;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.group;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.ManualClock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** /two has two groups on nodes 0 to 4, and /one has one. Each command is a new process. */
class SeenLayoutsTest {
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  private final FakeStateStore state = new FakeStateStore(clock);
  private final FakeCluster cluster =
      new FakeCluster(
          clock,
          Clusters.nodes(12, 1),
          Clusters.file(
              "/two",
              group(0, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4),
              group(1, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4)),
          Clusters.file("/one", group(2, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4)));
  private final Settings settings = Settings.defaults().with(Keys.COOL_DOWN, "0");

  @Test
  void afterAnotherMoverAFileThatWasNeverSeenWaitsForTheStreamAge() throws IOException {
    cluster.moveByRival(2, 0, "dn05");
    assertThat(move("/two", 0, 2)).contains("before its layout was first seen");

    look();
    clock.advance(Duration.ofDays(6));
    cluster.moveByRival(2, 0, "dn06");
    assertThat(move("/two", 0, 2)).contains("before its layout was first seen");

    clock.advance(Duration.ofDays(1));
    assertThat(move("/two", 0, 2)).isEqualTo("done");
  }

  @Test
  void aFileOfOneGroupMovesWhateverOthersHaveDone() throws IOException {
    look();
    cluster.moveByRival(2, 0, "dn05");
    cluster.moveByRival(2, 1, "dn06");

    assertThat(move("/one", 2, 2)).isEqualTo("done");
  }

  @Test
  void theMovesThatALayoutShowsCountAsOursWould() throws IOException {
    look();
    cluster.moveByRival(0, 0, "dn05");
    assertThat(move("/two", 1, 2)).contains("could miss 2 blocks");

    look();
    assertThat(move("/two", 1, 2)).contains("could miss 2 blocks");
    assertThat(move("/two", 1, 0))
        .as("its former holder gives up the other block")
        .isEqualTo("done");
  }

  @Test
  void ourOwnMovesAreNotCountedAgainWhenTheyAreSeen() throws IOException {
    look();
    move("/two", 0, 0);
    clock.advance(Duration.ofDays(6));
    look();
    clock.advance(Duration.ofDays(2));

    assertThat(move("/two", 1, 2)).isEqualTo("done");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOldMoveOfOursDoesNotPassForTheSameMoveByAnother(boolean weMovedItBack) throws IOException {
    look();
    move("/two", 0, 0);
    look();
    if (weMovedItBack) {
      clock.advance(Duration.ofDays(8));
      assertThat(rounds().runner().undo(OptionalLong.empty()).done()).hasSize(1);
    } else {
      cluster.moveByRival(0, 0, "dn00");
    }
    look();
    clock.advance(Duration.ofDays(6));
    cluster.moveByRival(0, 0, "dn11");
    look();
    clock.advance(Duration.ofDays(2));

    assertThat(move("/two", 1, 2)).contains("could miss 2 blocks");
  }

  @Test
  void aFileThatWasWrittenSinceTheOtherMoverRanIsKnown() {
    HdfsFile two = cluster.find("/two").orElseThrow();
    HdfsFile written =
        new HdfsFile("/two", 1, List.of(), two.length(), RS_3_2, two.groups(), clock.millis());
    SeenLayouts layouts = rounds().cluster().layouts();

    assertThat(layouts.othersMovesIn(List.of(written), List.of(), clock.instant().minusSeconds(1)))
        .isEmpty();
    assertThat(layouts.othersMovesIn(List.of(written), List.of(), Instant.MAX))
        .singleElement()
        .matches(PastMove::isUnseen);
  }

  @Test
  void readsAFileOfVersion1() throws IOException {
    state.replace(
        SeenLayouts.NAME,
        out -> Resources.copy(getClass().getResource("/formats/layouts-1.json"), out));

    assertThat(
            rounds()
                .cluster()
                .othersMovesIn(List.of(cluster.find("/two").orElseThrow()), List.of()))
        .containsExactly(
            PastMove.unseen(0, Instant.parse("2026-01-07T00:00:00Z")),
            new PastMove(1, 4, "dn09", "dn04", true, Instant.parse("2026-01-08T12:00:00Z"), false));
  }

  /** A round that may move nothing. */
  private void look() throws IOException {
    roundsWith(settings.with(Keys.EXCLUDE_PATH, "/"))
        .runner()
        .run(() -> Clusters.demand(Map.of("/one", new long[] {1}, "/two", new long[] {1})));
  }

  private String move(String path, long group, int index) throws IOException {
    PlannedMove move =
        new PlannedMove(path, 0, group, index, Clusters.id(index), null, "dn11", MIB, 1);
    MoveResult result = rounds().runner().apply(new Plan(null, List.of(move)), false).all().get(0);
    return result.kind() == MoveResult.Kind.DONE ? "done" : result.reason();
  }

  private Rounds rounds() {
    return roundsWith(settings);
  }

  private Rounds roundsWith(Settings given) {
    return Rounds.of(
        ManagedCluster.of(cluster, state, clock.context(given, Progress.NONE, new Stop())),
        cluster,
        CounterSource.NONE);
  }
}
