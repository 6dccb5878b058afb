package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.FakeTraffic.Habit.OPENS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.rule.Move;
import io.hdfslbm.testing.BusyCluster;
import io.hdfslbm.testing.FakeCluster;
import io.hdfslbm.testing.FakeCluster.Fate;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rounds of many moves off dn00, among 40 nodes. A copy takes a second, and a heartbeat three. */
class LongRoundsTest {
  private final BusyCluster busy = new BusyCluster(40, new Random(1));

  LongRoundsTest() {
    busy.cluster.heartbeat = Duration.ofSeconds(3);
    Function<Move, Fate> catchesUp = busy.cluster.fate;
    busy.cluster.fate =
        catchesUp.andThen(
            quick -> new Fate(BlockCopier.Ending.COPIED, true, Duration.ofSeconds(1)));
  }

  @Test
  void aMoveCostsAFewCallsAndNoReportOnTheNodes() throws IOException {
    assertThat(busy.apply(offFirstNode(1000)).done()).hasSize(1000);

    assertThat(busy.calls.count("nodes")).isLessThan(30);
    assertThat(busy.calls.size()).as("%s", busy.calls).isLessThan(30 * 1000);
  }

  @Test
  void withNoReadersTheSourceNeverWaitsForTheNameNode() throws IOException {
    busy.pass(30);
    busy.apply(offFirstNode(200));

    assertThat(secondsForEachCopy()).as("two at a time").isLessThan(0.65);
  }

  @ParameterizedTest
  @CsvSource({"0.3, 0.5, 0.7", "0.7, 1.3, 2.2", "0.9, 2.4, 6"})
  void copiesGiveWayToReaders(double utilisation, double least, double most) throws IOException {
    busy.traffic.add(busy.write(XOR_2_1, 0, 1), OPENS, false, at -> utilisation * 1000 / 15);
    // A real source counts the time of a copy as that of a read.
    busy.cluster.fate =
        busy.cluster.fate.compose(
            move -> {
              busy.traffic.spend(move.source().id(), 1000);
              return move;
            });
    busy.pass(30);

    busy.apply(offFirstNode(200));

    assertThat(secondsForEachCopy()).isBetween(least, most);
  }

  @Test
  void aStopEndsAPacedRoundAtOnceWithOneWriteForTheRest() throws IOException {
    busy.traffic.add(busy.write(XOR_2_1, 0, 1), OPENS, false, at -> 62);
    busy.pass(30);
    busy.cluster.onDelete = (group, block) -> busy.stop.request();

    Instant start = busy.clock.instant();
    PlanResult result = busy.apply(offFirstNode(1000));

    assertThat(result.count(MoveResult.Status.SKIPPED)).isGreaterThan(995);
    assertThat(Duration.between(start, busy.clock.instant())).isLessThan(Duration.ofSeconds(20));
    assertThat(busy.calls.count("append")).isLessThan(15);
  }

  @ParameterizedTest
  @CsvSource({"false, true", "true, false"})
  void aRoundEndsWhenTheQueueHasGoneUnlessItHasPausedForAsLongBefore(
      boolean pausedBefore, boolean endsEarly) throws IOException {
    busy.cluster.fate =
        busy.cluster.fate.andThen(
            quick -> new Fate(BlockCopier.Ending.COPIED, true, Duration.ofSeconds(10)));
    for (PlannedMove move : offFirstNode(60)) {
      busy.traffic.add(
          move.path(),
          OPENS,
          false,
          at -> (at < 200 && pausedBefore) || (at >= 600 && at < 1000) ? 1 : 0);
    }
    busy.pass(940);

    PlanResult result = busy.rounds().runner().run(() -> busy.traffic.demand(false)).outcomes();

    assertThat(result.all()).hasSizeGreaterThan(25);
    assertThat(result.all().stream().anyMatch(move -> move.reason().contains("no longer wait")))
        .isEqualTo(endsEarly);
    assertThat(result.failure()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true", "true, true"})
  void onlyACoolDownThatTheAdminSetHoldsUpTheReliefOfAQueue(
      boolean isSet, boolean isSaved, @TempDir Path folder) throws IOException {
    busy.settings = isSet ? busy.settings.with(Keys.COOL_DOWN, "30m") : busy.settings;
    busy.traffic.missMillis = node -> node.equals("dn01") ? 45 : 15;
    List<String> files =
        IntStream.range(0, 8).mapToObj(i -> busy.write(RS_6_3, 2 + i, 1, 20, 21, 22)).toList();
    busy.apply(IntStream.range(0, 8).mapToObj(i -> busy.move(files.get(i), 0, 10 + i)).toList());
    files.forEach(file -> busy.traffic.add(file, OPENS, true, at -> 2.5));
    busy.pass(120);

    Rounds rounds = busy.rounds();
    PlanResult result;
    if (isSaved) {
      PlanningInput input = rounds.survey().lookUp(busy.traffic.demand(false));
      PlanFile.write(folder.resolve("plan"), new Planner(input, busy.context(), () -> {}).plan());
      result = rounds.runner().apply(PlanFile.read(folder.resolve("plan")), false);
    } else {
      result = rounds.runner().run(() -> busy.traffic.demand(false)).outcomes();
    }

    assertThat(result.done().isEmpty()).isEqualTo(isSet);
    assertThat(result.all())
        .allMatch(move -> move.move().from().equals("dn01") && move.kind() == MoveResult.Kind.DONE);
  }

  @Test
  void afterAMonthOfRoundsOnlyTheLastWeekIsOpened() throws IOException {
    for (int day = 0; day < 30; day++) {
      busy.apply(offFirstNode(3));
      busy.clock.advance(Duration.ofDays(1));
    }
    busy.calls.clear();

    assertThat(busy.rounds().journal().summaries()).hasSize(30).allMatch(RoundSummary::hasMoved);
    assertThat(busy.calls.count("open")).as("the summaries, and the last two rounds").isEqualTo(3);
    assertThat(busy.rounds().runner().undo(OptionalLong.of(2)).done()).hasSize(3);
    assertThat(busy.calls.count("open")).isLessThan(16);
  }

  @Test
  void aRoundWithOpenMovesCountsHoweverOldItIs() throws IOException {
    busy.cluster.staleUntil = Instant.MAX;
    busy.apply(offFirstNode(1));
    busy.clock.advance(Duration.ofDays(30));

    assertThat(busy.rounds().journal().current())
        .singleElement()
        .matches(round -> round.openMoves() == 1);
  }

  @Test
  void statusSaysHowLongARoundHasLeft() throws IOException {
    List<String> lines = new ArrayList<>();
    busy.cluster.onDelete =
        (group, block) -> {
          if (group == -16 * 100) {
            lines.add(status());
          }
        };

    busy.apply(offFirstNode(400));

    assertThat(lines)
        .singleElement()
        .asString()
        .containsPattern("Round 1 has not ended: \\d\\d of 400 moves settled, about [34]m");
  }

  private String status() {
    StringWriter text = new StringWriter();
    try {
      new StatusReport(
              busy.clock.instant(),
              Optional.empty(),
              Optional.empty(),
              List.of(),
              busy.rounds().journal().summaries(),
              List.of())
          .printText(new PrintWriter(text));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private List<PlannedMove> offFirstNode(int moves) {
    return IntStream.range(0, moves)
        .mapToObj(i -> busy.move(busy.write(RS_6_3, 0, 1, 2, 3), 0, 4 + i % 36))
        .toList();
  }

  private double secondsForEachCopy() {
    List<FakeCluster.Copy> copies = busy.cluster.copies;
    return (double)
            Duration.between(copies.get(0).started, Iterables.getLast(copies).started).toMillis()
        / 1000
        / (copies.size() - 1);
  }
}
