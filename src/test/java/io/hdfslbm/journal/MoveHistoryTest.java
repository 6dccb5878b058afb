package io.hdfslbm.journal;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult.Kind;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.verdict.Reviews;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two hot files share dn00, and only dn02 is cool. What does the last day forbid? */
class MoveHistoryTest {
  private static final Instant NOW = Instant.parse("2026-01-02T10:00:00Z");
  private static final Settings SETTINGS =
      Settings.defaults().with(Keys.ALGORITHM, "lbm").with(Keys.EXCLUDE_PATH, "/b");
  private static final Cluster CLUSTER =
      Clusters.cluster(
          Clusters.nodes(3, 1),
          Clusters.file("/a", Clusters.group(1, XOR_2_1, MIB, 0, 1)),
          Clusters.file("/b", Clusters.group(2, XOR_2_1, MIB, 0, 1)));
  private static final Demand DEMAND =
      Clusters.demand(Map.of("/a", new long[] {5, 5}, "/b", new long[] {5, 5}));

  @Test
  void aBlockDoesNotGoBackWithinADay() {
    RoundRecord left = round(1, 23, outcome(1, "dn02", "dn00", Kind.DONE));
    RoundRecord leftLongAgo = round(1, 25, outcome(1, "dn02", "dn00", Kind.DONE));

    assertThat(plan(SETTINGS, left).plan().moves()).isEmpty();
    assertThat(plan(SETTINGS, leftLongAgo).plan().moves())
        .extracting(PlannedMove::to)
        .containsExactly("dn02");
  }

  @Test
  void aGroupIsTriedTwiceAndAPinnedOneOnce() {
    MoveResult failed = outcome(1, "dn00", "dn02", Kind.NOT_COPIED);

    assertThat(plan(SETTINGS, round(1, 2, failed)).plan().moves()).hasSize(1);
    assertThat(plan(SETTINGS, round(1, 2, failed), round(2, 1, failed)).leftAlone())
        .anyMatch(cause -> cause.reason().contains("failed repeatedly"));
    assertThat(
            plan(SETTINGS, round(1, 2, new MoveResult(failed.move(), Kind.PINNED, ""))).leftAlone())
        .anyMatch(cause -> cause.reason().contains("pinned"));
  }

  @Test
  void aTargetThatFailsEverySourceIsLeftUntilOneSucceeds() {
    RoundRecord failures =
        round(
            1,
            2,
            outcome(7, "x", "dn02", Kind.NOT_COPIED),
            outcome(8, "y", "dn02", Kind.NOT_COPIED),
            outcome(9, "z", "dn02", Kind.NOT_COPIED));

    assertThat(plan(SETTINGS, failures).reason())
        .contains("have failed in the last day to reach host2");
    assertThat(
            plan(SETTINGS, failures, round(2, 1, outcome(7, "x", "dn02", Kind.DONE)))
                .plan()
                .moves())
        .hasSize(1);
  }

  @Test
  void aGroupWithAnOpenMoveStaysHoweverOldThatIs() {
    assertThat(
            plan(SETTINGS, round(4, 100, outcome(1, "dn01", "dn02", Kind.UNCONFIRMED))).leftAlone())
        .anyMatch(cause -> cause.reason().contains("round 4 may still be under way"));
  }

  @Test
  void theDailyBudgetCountsEveryCopyBegunInTheLast24Hours() {
    Settings budget = SETTINGS.with(Keys.MAX_BYTES_PER_DAY, "2.5m");
    RoundRecord old = round(1, 25, outcome(7, "x", "y", Kind.DONE));
    RoundRecord done = round(2, 23, outcome(8, "x", "y", Kind.DONE));

    assertThat(plan(budget, old, done).plan().moves()).hasSize(1);
    assertThat(plan(budget, done, round(3, 1, outcome(9, "x", "y", Kind.NOT_COPIED))).reason())
        .contains("524,288 are left of --max-bytes-per-day");
  }

  @Test
  void aMoveCountsForOpenStreamsFromItsEndAndForAsLongAsItIsOpen() {
    MoveResult done = outcome(1, "a", "b", Kind.DONE);
    RoundRecord longAgo = round(3, 24 * 30, done);
    RoundRecord settledLate =
        new RoundRecord(
            3,
            longAgo.start(),
            longAgo.intent(),
            List.of(
                new RoundRecord.Entry(0, done, longAgo.start(), NOW.minusSeconds(1), List.of())),
            longAgo.end(),
            null,
            null);

    assertThat(pastMoves(round(1, 24 * 7 - 1, done)))
        .containsExactly(new PastMove(1, 0, "a", "b", true, NOW.plusSeconds(3600), false));
    assertThat(pastMoves(round(2, 24 * 7, done))).isEmpty();
    assertThat(pastMoves(settledLate)).hasSize(1);
    assertThat(pastMoves(round(4, 24 * 30, outcome(1, "a", "b", Kind.UNCONFIRMED))))
        .extracting(PastMove::done)
        .containsExactly(false);
  }

  @ParameterizedTest
  @CsvSource({"REVERTED,1", "NOT_COPIED,0", "PINNED,0", "SKIPPED,0"})
  void aMoveThatWasNotDoneCountsIfTheTargetMayHaveHadACopy(Kind kind, int counted) {
    assertThat(pastMoves(round(1, 1, outcome(1, "a", "b", kind)))).hasSize(counted);
  }

  @Test
  void theJournalKeepsAMoveForTheStreamAgeAndNeverLessThanItsDefault() {
    Function<Integer, RoundRecord> daysAgo =
        days -> round(1, 24 * days, outcome(1, "a", "b", Kind.DONE));

    assertThat(MoveHistory.needs(daysAgo.apply(6), SETTINGS.with(Keys.MAX_STREAM_AGE, "0"), NOW))
        .isTrue();
    assertThat(MoveHistory.needs(daysAgo.apply(8), SETTINGS, NOW)).isFalse();
    assertThat(MoveHistory.needs(daysAgo.apply(8), SETTINGS.with(Keys.MAX_STREAM_AGE, "9d"), NOW))
        .isTrue();
  }

  @Test
  void undoIsSparedOnlyTheCoolDownThatItsOwnRoundCaused() {
    RoundRecord first =
        round(
            1,
            2,
            outcome(1, "a", "b", Kind.DONE),
            outcome(2, "c", "d", Kind.DONE),
            outcome(3, "e", "f", Kind.NOT_COPIED));
    UndoPlan undo =
        UndoPlan.of(first, List.of(first, round(2, 1, outcome(2, "d", "g", Kind.DONE))));

    assertThat(undo.plan().moves())
        .extracting(PlannedMove::from, PlannedMove::to)
        .containsExactly(tuple("d", "c"), tuple("b", "a"));
    assertThat(undo.exemptFromCoolDown()).containsExactly(1L);
  }

  @Test
  void aReviewCountsOnlyTheReadsThatFollowed() {
    Planning planner = Planning.with(SETTINGS, Clock.systemUTC());
    List<PlannedMove> moves = plan(SETTINGS).plan().moves();
    Function<long[], Optional<GainReview>> review =
        readsOfB ->
            Reviews.of(
                moves,
                Instant.ofEpochMilli(1500),
                planner.input(
                    CLUSTER.nodes(),
                    Planning.workloadOf(
                        CLUSTER,
                        Clusters.demand(
                            Map.of("/a", new long[] {5, 5, 5, 5, 5, 5}, "/b", readsOfB)))));

    assertThat(review.apply(new long[] {5, 5, 5, 5, 5, 5}).orElseThrow().gain())
        .isCloseTo(moves.get(0).gain(), within(1e-9));
    assertThat(review.apply(new long[] {5, 5, 0, 0, 0, 0}).orElseThrow().gain()).isZero();
    assertThat(
            Reviews.of(
                moves,
                Instant.ofEpochSecond(1),
                planner.input(CLUSTER.nodes(), Planning.workloadOf(CLUSTER, DEMAND))))
        .isEmpty();
  }

  private static List<PastMove> pastMoves(RoundRecord round) {
    return List.copyOf(MoveHistory.forPlanning(List.of(round), SETTINGS, NOW).pastMoves().values());
  }

  private static Proposal plan(Settings settings, RoundRecord... rounds) {
    return Planning.with(
            settings, MoveHistory.forPlanning(List.of(rounds), settings, NOW), Clock.systemUTC())
        .plan(CLUSTER, DEMAND);
  }

  private static MoveResult outcome(long group, String from, String to, Kind kind) {
    return new MoveResult(new PlannedMove("/a", 0, group, 0, from, null, to, MIB, 1), kind, "");
  }

  private static RoundRecord round(long number, int hoursAgo, MoveResult... outcomes) {
    Instant start = NOW.minus(Duration.ofHours(hoursAgo));
    return new RoundRecord(
        number,
        start,
        new RoundRecord.Intent(
            Trigger.DAEMON, "", 0, outcomes.length, 1, "", false, false, List.of(), null, ""),
        IntStream.range(0, outcomes.length)
            .mapToObj(i -> new RoundRecord.Entry(i, outcomes[i], start, null, List.of()))
            .toList(),
        new RoundRecord.End(start, null, null, null),
        null,
        null);
  }
}
