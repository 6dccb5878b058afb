package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.LbmException;
import io.hdfslbm.Stop;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.round.RoundRunner;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.ManualClock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

/**
 * An RS-3-2 group has two blocks in /r0, two in /r1 and one in /r2. We and a rival each move one to
 * /r2.
 */
class RackRepairTest {
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  private final FakeCluster cluster =
      new FakeCluster(
          clock,
          Clusters.nodes(12, 3),
          Clusters.file("/f", Clusters.group(0, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4)));
  private final List<String> said = new ArrayList<>();
  private final FakeStateStore state = new FakeStateStore(clock);
  private Settings settings = Settings.defaults();

  @Test
  void repairsAtTheEndOfTheRoundAndUndoPassesOverTheRepair() throws IOException {
    cluster.fate =
        move -> {
          if (cluster.copies.isEmpty()) {
            cluster.moveByRival(0, 1, "dn08");
          }
          return FakeCluster.Fate.QUICK;
        };

    moveIndexZero();

    assertThat(racks()).containsExactly(2, 2, 1);
    assertThat(said).anyMatch(line -> line.contains("Round 2 repaired 1."));
    runner().undo(OptionalLong.empty());
    assertThat(said).anyMatch(line -> line.startsWith("Undoing round 1 "));
  }

  @Test
  void theNextRoundRepairsWhatARivalDidOnOldLocationsEvenWithoutReads() throws IOException {
    moveIndexZero();
    clock.advance(Duration.ofMinutes(15));
    cluster.moveByRival(0, 1, "dn08");
    assertThat(racks()).containsExactly(3, 1, 1);

    clock.advance(Duration.ofHours(5));
    assertThatThrownBy(
            () ->
                runner()
                    .run(
                        () -> {
                          throw LbmException.badInput("No reads.", "Wait.");
                        }))
        .hasMessageContaining("No reads");

    assertThat(racks()).containsExactly(2, 2, 1);
  }

  @Test
  void leavesAGroupThatARivalDidNoHarm() throws IOException {
    moveIndexZero();
    cluster.moveByRival(0, 1, "dn07");

    runner().apply(new Plan(null, List.of()), false);

    assertThat(cluster.copies).hasSize(1);
  }

  @Test
  void saysSoIfTheRulesAllowNoRepair() throws IOException {
    moveIndexZero();
    cluster.moveByRival(0, 1, "dn08");
    settings = settings.with(Keys.EXCLUDE_PATH, "/f");

    runner().apply(new Plan(null, List.of()), false);

    assertThat(said).anyMatch(line -> line.contains("block group 0 of /f lost its spread"));
  }

  @Test
  void movesTheBlockThatOpenStreamsHaveLostAlready() throws IOException {
    moveIndexZero();
    cluster.moveByRival(0, 1, "dn08");

    runner().apply(new Plan(null, List.of()), false);

    assertThat(racks()).containsExactly(2, 2, 1);
    assertThat(cluster.copies).extracting(copy -> copy.move.block().index()).containsExactly(0, 0);
  }

  @Test
  void triesAFailedRepairAgainButNotOnATargetThatWasFull() throws IOException {
    moveIndexZero();
    cluster.moveByRival(0, 1, "dn08");
    cluster.fate = move -> FakeCluster.Fate.failing(BlockCopier.Ending.TARGET_FULL);
    for (int round = 0; round < 3; round++) {
      clock.advance(Duration.ofHours(1));
      if (round == 2) {
        cluster.fate = move -> FakeCluster.Fate.QUICK;
      }
      runner().run(() -> Clusters.demand(Map.of()));
    }

    assertThat(racks()).containsExactly(2, 2, 1);
    assertThat(cluster.copies)
        .extracting(copy -> copy.move.target())
        .hasSize(4)
        .doesNotHaveDuplicates();
  }

  private void moveIndexZero() throws IOException {
    assertThat(
            runner()
                .apply(
                    new Plan(
                        null,
                        List.of(new PlannedMove("/f", 0, 0, 0, "dn00", null, "dn05", MIB, 1))),
                    false)
                .done())
        .hasSize(1);
  }

  private List<Integer> racks() {
    return RackRepair.countsOf(cluster.find("/f").orElseThrow().groups().get(0), cluster.nodes());
  }

  private RoundRunner runner() {
    return Rounds.of(
            ManagedCluster.of(cluster, state, clock.context(settings, said::add, new Stop())),
            cluster,
            CounterSource.NONE)
        .runner();
  }
}
