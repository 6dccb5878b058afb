package io.hdfslbm.survey;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.Reason;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.round.RoundRunner;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of evidence, in rounds of each kind. Every read is of one MiB. */
class EvidenceTest extends FakeRounds {
  private static final Duration SLOT = Duration.ofSeconds(10);

  private final Instant start = clock.instant();
  private final long[] totals = new long[8];
  private final List<Sample> samples = new ArrayList<>();

  @Test
  void aPlanFromAClientTraceKnowsTheEstimatedSpeeds() throws IOException {
    counters =
        () ->
            Counters.of(
                List.of(),
                new SpeedEstimate(
                    Map.of("dn07", new SpeedEstimate.Finding(0.25, clock.instant())), Map.of()));
    Demand traced =
        new Demand(
            demand().window(),
            demand().files(),
            0,
            Map.of(
                new BlockRead.Replica("BP-1", 0, "dn00", null),
                Traffic.untimed(Series.of(5, 5), Series.of(1000, 1000))),
            List.of(),
            Map.of(),
            Renames.NONE);

    assertThat(rounds().survey().lookUp(traced).cluster().nodes().get("dn07").speed())
        .isEqualTo(0.25);
  }

  @Test
  void oneTracedReadLeavesTheOtherNodesTheirCountedLoad() throws IOException {
    for (int slot = 0; slot <= 60; slot++) {
      count(40, 0, 80, 80, 80);
    }
    Demand demand = traced(opens(60, 0, 60), "dn07", 99, Series.of(1));

    Proposal proposal = Planning.planOf(rounds().survey().lookUp(demand), settings);

    assertThat(proposal.workload().reads()).isEqualTo(4 * 600 + 1);
    assertThat(proposal.workload().basis().fit().nodes()).isEqualTo(8);
    assertThat(loads(proposal).get("dn02")).isCloseTo(16, within(0.5));
    assertThat(proposal.plan().moves())
        .extracting(PlannedMove::to)
        .containsExactlyInAnyOrder("dn05", "dn06", "dn07");
  }

  @Test
  void theCountersAddNothingWhereTheTraceHasIt() throws IOException {
    for (int slot = 0; slot <= 60; slot++) {
      count(40, 0, 80);
    }
    Demand demand = traced(opens(60, 0, 60), "dn02", 99, steady(80, 0, 60));

    assertThat(loads(Planning.planOf(rounds().survey().lookUp(demand), settings)).get("dn02"))
        .isCloseTo(16, within(0.01));
  }

  @Test
  void aBlockThatMovedToATracedNodeKeepsItsOpensFromBefore() throws IOException {
    clock.set(start.plus(SLOT.multipliedBy(50)));
    runner().apply(plan(1), false);
    Demand demand =
        traced(traced(opens(60, 0, 60), "dn02", 0, steady(10, 50, 60)), "dn02", 99, Series.of(1));

    Proposal proposal = Planning.planOf(rounds().survey().lookUp(demand), settings);

    assertThat(loads(proposal).get("dn02")).isCloseTo(2, within(0.01));
  }

  /** The opens are on dn00. Only dn07 is free of load that no open shows. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aQuickRoundSeesTracedLoadEvenIfTheTraceLags(boolean lags) throws IOException {
    set(Keys.MAX_MOVES, 1);
    Demand window = Clusters.demand(Map.of("/f4", new long[] {1}));
    Demand latest = opens(3, 0, 3);
    cluster.moveByRival(4, 0, "dn02");
    for (int node = 3; node < 7; node++) {
      window = traced(window, Clusters.id(node), 99, Series.of(1));
      latest = lags ? latest : traced(latest, Clusters.id(node), 99, steady(10, 0, 3));
    }
    // A stream that stays open reads a block that is known.
    window = traced(window, "dn02", 4, Series.of(2));
    latest = lags ? latest : traced(latest, "dn02", 4, steady(10, 0, 3));
    Demand regular = lags ? window : Clusters.demand(Map.of());
    RoundRunner daemon = runner();
    StateStore.Lease lock = state.lock();
    cluster.unsafe = Reason.OTHER_MOVER;
    daemon.runForDaemon(() -> regular, lock);
    cluster.unsafe = null;

    assertThat(daemon.runQuick(latest, this::demand, lock).done())
        .extracting(PlannedMove::to)
        .containsExactly("dn07");
  }

  @Test
  void aBlockThatAQuickRoundMovedLeavesNoLoadBehind() throws IOException {
    for (int slot = 0; slot <= 55; slot++) {
      count(slot > 50 ? 40 : 0);
    }
    clock.set(start.plus(SLOT.multipliedBy(55)));
    assertThat(runner().runQuick(opens(3, 0, 3), this::demand, state.lock()).done()).hasSize(3);
    clock.set(start.plus(SLOT.multipliedBy(56)));
    long[] apart = new long[8];
    IntStream.range(0, 4).forEach(file -> apart[Integer.parseInt(holder(file).substring(2))] = 10);
    for (int slot = 0; slot < 5; slot++) {
      count(apart);
    }

    Proposal proposal = Planning.planOf(rounds().survey().lookUp(opens(60, 50, 60)), settings);

    assertThat(proposal.workload().basis().fit().fixedShare()).isLessThan(0.02);
    assertThat(IntStream.range(0, 4).mapToObj(file -> loads(proposal).get(holder(file))))
        .allSatisfy(load -> assertThat(load).isCloseTo(2.0 / 6, within(0.03)));
  }

  @Test
  void theGroupsThatAQuickRoundMovedAreHotInTheProfileAtOnce() throws Exception {
    RoundRunner daemon = runner();
    StateStore.Lease lock = state.lock();
    daemon.runForDaemon(() -> Clusters.demand(Map.of("/f7", new long[] {5})), lock);
    LoadProfile before = profile();

    List<PlannedMove> done = daemon.runQuick(opens(3, 0, 3), this::demand, lock).done();

    assertThat(done).hasSize(3);
    assertThat(profile().hotGroups())
        .contains(
            done.stream()
                .mapToInt(move -> LoadProfile.keyOfGroup(Stream.of(move.to(), "dn01")))
                .toArray())
        .endsWith(before.hotGroups());
    assertThat(profile().nodes().get("dn00")).isEqualTo(before.nodes().get("dn00"));
  }

  /**
   * Samples the counters, which have grown by these reads since the last time, and lets a slot
   * pass.
   */
  private void count(long... reads) {
    for (int node = 0; node < totals.length; node++) {
      totals[node] += node < reads.length ? reads[node] : 0;
      samples.add(
          new Sample(
              Clusters.id(node),
              clock.millis(),
              totals[node],
              totals[node] * MIB,
              0,
              0,
              0,
              0,
              0,
              0,
              0,
              List.of()));
    }
    counters = () -> Counters.of(samples, SpeedEstimate.EQUAL);
    clock.advance(SLOT);
  }

  /** The first four files are each opened ten times a slot, in some slots of a window. */
  private Demand opens(int slots, int from, int to) {
    return Demand.ofOpens(
        new Window(start, SLOT, slots),
        IntStream.range(0, 4)
            .mapToObj(i -> new FileReads("/f" + i, null, steady(10, from, to), false, 0))
            .toList(),
        0);
  }

  private static Series steady(long reads, int from, int to) {
    return Series.of(IntStream.range(0, to).mapToLong(slot -> slot < from ? 0 : reads).toArray());
  }

  private static Demand traced(Demand demand, String node, long block, Series reads) {
    Map<BlockRead.Replica, Traffic> traffic = new HashMap<>(demand.traffic());
    traffic.put(
        new BlockRead.Replica("BP-fake", block, node, null),
        Traffic.untimed(reads, Series.EMPTY.plus((double) MIB, reads)));
    return new Demand(
        demand.window(), demand.files(), 0, traffic, List.of(), Map.of(), Renames.NONE);
  }

  /** In MiB/s, with a MiB for each seek. */
  private static Map<String, Double> loads(Proposal proposal) {
    return proposal.nodes().stream()
        .collect(Collectors.toMap(load -> load.node().id(), load -> load.before().mean()));
  }
}
