package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.state.StateStore.Lease;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeStateStore;
import io.hdfslbm.testing.FakeTraffic;
import io.hdfslbm.testing.FakeTraffic.Habit;
import io.hdfslbm.testing.ManualClock;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Six RS-3-2 files have index 0 on dn00, among ten nodes. No log shows their readers. */
class PluginRoundsTest {
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  private final FakeStateStore state = new FakeStateStore(clock);
  private final FakeCluster cluster =
      new FakeCluster(
          clock,
          Clusters.nodes(10, 1),
          Stream.concat(
                  IntStream.range(0, 6)
                      .mapToObj(
                          i ->
                              Clusters.file(
                                  "/f" + i, Clusters.group(-16L * (i + 1), RS_3_2, MIB, 0, 1, 2))),
                  IntStream.range(3, 10)
                      .mapToObj(
                          i ->
                              Clusters.file(
                                  "/on" + i, Clusters.group(-1600L * i, RS_3_2, MIB, i, 1, 2))))
              .toArray(HdfsFile[]::new));
  private final FakeTraffic traffic = new FakeTraffic(cluster, clock, new Random(1));
  private Settings settings =
      Settings.defaults().with(Keys.CLIENTS_REFRESH, "10s").with(Keys.MIN_WAIT, "0s");

  PluginRoundsTest() {
    traffic.hasPlugin = node -> true;
  }

  @Test
  void aRoundRelievesANodeThatStreamsKeepHotAndStatusSaysThatItHelped() throws IOException {
    readHotFiles(Habit.REFRESHES);

    RoundResult round = rounds().runner().run(this::silentLog);
    clock.advance(Duration.ofMinutes(2));

    assertThat(round.outcomes().done()).hasSize(5).allMatch(move -> move.from().equals("dn00"));
    assertThat(round.proposal().workload().basis().source()).isEqualTo(LoadBasis.Source.PLUGIN);
    assertThat(rounds().meter().lastRounds(1).get(0).verdict()).isEqualTo(Verdict.HELPED);
    assertThat(state.has(settings.get(Keys.PROFILE_PATH))).isTrue();
  }

  @Test
  void withoutThePromiseTheBlocksStay() throws IOException {
    settings = Settings.defaults();
    readHotFiles(Habit.STAYS_OPEN);

    Proposal proposal = Planning.planOf(rounds().survey().lookUp(silentLog()), settings);

    assertThat(proposal.plan().moves()).isEmpty();
    assertThat(proposal.toString()).contains("--clients-refresh").doesNotContain("install");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNodeWithoutThePluginDoesNotLookIdle(boolean hasCounters) throws IOException {
    traffic.hasPlugin = Set.of("dn00", "dn01", "dn02", "dn03")::contains;
    IntStream.range(4, 10)
        .forEach(node -> traffic.add("/on" + node, Habit.REFRESHES, false, at -> 40));
    Rounds rounds = rounds();
    if (hasCounters) {
      rounds.survey().lookUp(silentLog());
    }
    readHotFiles(Habit.REFRESHES);

    Proposal proposal = Planning.planOf(rounds.survey().lookUp(silentLog()), settings);

    Map<String, Double> loads =
        proposal.nodes().stream()
            .collect(Collectors.toMap(node -> node.node().id(), node -> node.before().mean()));
    assertThat(loads.get("dn09") / loads.get("dn00"))
        .isCloseTo(hasCounters ? 40 / 30.0 : 0.25, withinPercentage(15));
    assertThat(proposal.plan().moves().get(0).to()).isEqualTo("dn03");
  }

  @Test
  void aQuickRoundSeesHeatThatNoOpenShows() throws IOException {
    Rounds rounds = rounds();
    rounds.survey().lookUp(silentLog());
    readHotFiles(Habit.REFRESHES);

    try (Lease lock = state.lock()) {
      PlanResult result = rounds.runner().runQuick(traffic.latest(), this::silentLog, lock);

      assertThat(result.done()).isNotEmpty().allMatch(move -> move.from().equals("dn00"));
    }
  }

  private void readHotFiles(Habit habit) {
    IntStream.range(0, 6).forEach(file -> traffic.add("/f" + file, habit, false, at -> 5));
    clock.advance(Duration.ofMinutes(2));
  }

  /** Its last event was at the start. */
  private Demand silentLog() {
    return Demand.ofNoLog(Instant.parse("2026-01-01T12:00:00Z"), Duration.ofSeconds(10));
  }

  private Rounds rounds() {
    RunContext context = clock.context(settings, Progress.NONE, new Stop());
    return Rounds.of(
        ManagedCluster.of(cluster, state, context), cluster, traffic.counters(state, context));
  }
}
