package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.EarlierEvidence;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import io.hdfslbm.verdict.RoundJudge;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole rounds on nodes of four disks. Every block is on the first disk of its node. */
class DiskRoundsTest extends FakeRounds {
  private static final int STEPS = 7;

  @BeforeEach
  void giveDisks() {
    cluster.nodeList.replaceAll(node -> Clusters.withDisks(node, 4));
    cluster.volumeOf = node -> Clusters.volume(node, 0);
  }

  @Test
  void statusNamesTheHotDiskOfTheLastRound() throws IOException {
    runner().run(this::demand);

    RoundSummary round = RoundSummary.of(journal().round(1));
    StringWriter text = new StringWriter();
    new StatusReport(
            clock.instant(),
            Optional.empty(),
            Optional.empty(),
            List.of(),
            List.of(round),
            List.of())
        .printText(new PrintWriter(text));
    assertThat(text.toString())
        .contains("Hot disks before round 1: host0:9866 /data/0 (32.0 times the mean).");
    assertThat(journal().round(1).effectiveMoves())
        .extracting(PlannedMove::fromVolume)
        .containsOnly("dn00-d0");
  }

  /** In the second case dn00 has been drained, and others have the load. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNodeThatSeemsSlowBecauseOfItsHotDiskIsNotRatedSo(boolean drained) throws IOException {
    Map<String, long[]> reads = new HashMap<>(Map.of("/f0", new long[] {10}));
    if (drained) {
      for (int file = 1; file < 8; file++) {
        cluster.moveByRival(file, 0, Clusters.id(2 + file % 6));
        reads.put("/f" + file, new long[] {16});
      }
    }
    SpeedEstimate.SlowNode slow = new SpeedEstimate.SlowNode(0.5, clock.instant(), false, 0);
    Set<String> excused = new HashSet<>();
    counters =
        new CounterSource() {
          @Override
          public Counters read() {
            return Counters.of(
                List.of(), new SpeedEstimate(Map.of("dn00", slow, "dn01", slow), Map.of()));
          }

          @Override
          public void excuse(Set<String> nodes) {
            excused.addAll(nodes);
          }
        };

    Nodes nodes = rounds().survey().lookUp(Clusters.demand(reads)).cluster().nodes();

    assertThat(nodes.all())
        .filteredOn(node -> node.speed() < 1)
        .extracting(NodeInfo::id)
        .isEqualTo(drained ? List.of("dn00", "dn01") : List.of("dn01"));
    assertThat(excused.contains("dn00")).isEqualTo(!drained);
    assertThat(
            rounds()
                .survey()
                .glanceAtLatest(Clusters.demand(reads), EarlierEvidence.NONE)
                .nodes()
                .all())
        .as("in a quick round")
        .isEqualTo(nodes.all());
  }

  /**
   * Two nodes serve the same. After the move one has half as much again, and reads take this long.
   */
  @ParameterizedTest
  @CsvSource({"true, 4, HELPED", "true, 10, NO_CHANGE", "true, 20, HURT", "false, 4, HURT"})
  void aMoveOffADiskIsJudgedByTheTimeThatReadsTake(
      boolean byDisks, double millis, Verdict verdict) {
    RoundJudge judge =
        new RoundJudge(
            served(1000, 1000, 10),
            served(500, 1500, millis),
            new RoundJudge.Scope(Set.of("a"), Set.of("b"), Set.of("a", "b"), node -> 1, byDisks),
            RoundJudge.Asked.NOTHING,
            Duration.ofSeconds(30),
            MIB);

    assertThat(judge.rule(true).verdict()).isEqualTo(verdict);
  }

  private static Served served(double onSource, double onTarget, double millisPerRead) {
    List<Interval> intervals = new ArrayList<>();
    for (long step = 0; step < STEPS; step++) {
      intervals.add(
          new Interval(
              "a", step * 10_000, (step + 1) * 10_000, onSource, 0, onSource * millisPerRead));
      intervals.add(
          new Interval(
              "b", step * 10_000, (step + 1) * 10_000, onTarget, 0, onTarget * millisPerRead));
    }
    return new Served(intervals);
  }
}
