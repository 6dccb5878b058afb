package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import io.hdfslbm.verdict.RoundJudge;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
