package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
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
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefreshedStreamsTest {
  @ParameterizedTest
  @CsvSource({"'',1,181,0", "1m,1,179,0", "1m,1,181,1", "1m,2,181,0"})
  void aSecondBlockOfAFilesOnlyGroupMayMoveThreeRefreshesLater(
      String promise, int groups, int seconds, int moves) throws IOException {
    ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
    FakeCluster cluster =
        new FakeCluster(
            clock,
            Clusters.nodes(9, 1),
            Clusters.file(
                "/f",
                IntStream.range(0, groups)
                    .mapToObj(id -> Clusters.group(id, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4))
                    .toArray(BlockGroup[]::new)));
    RunContext context =
        clock.context(
            Settings.defaults().with(Keys.COOL_DOWN, "0").with(Keys.CLIENTS_REFRESH, promise),
            Progress.NONE,
            new Stop());
    RoundRunner runner =
        Rounds.of(
                ManagedCluster.of(cluster, new FakeStateStore(clock), context),
                cluster,
                CounterSource.NONE)
            .runner();
    assertThat(runner.apply(plan(0), false).done()).hasSize(1);
    clock.advance(Duration.ofSeconds(seconds));

    assertThat(runner.apply(plan(1), false).done()).hasSize(moves);
  }

  private static Plan plan(int index) {
    return new Plan(
        null,
        List.of(
            new PlannedMove(
                "/f", 0, 0, index, Clusters.id(index), null, Clusters.id(5 + index), MIB, 1)));
  }
}
