package io.hdfslbm.daemon;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.status.StatusBoard;
import io.hdfslbm.testing.FakeCluster.Fate;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When a daemon runs its rounds, and in which role. */
class RoundLoopTest extends FakeDaemons {
  @Test
  void runsARoundAtOnceAndThenOnTheInterval() throws IOException {
    Instant start = clock.instant();
    TestDaemon daemon = new TestDaemon();

    DaemonStatus status = daemon.step();
    assertThat(status.nextRound()).isEqualTo(start.plusSeconds(3600));
    assertThat(status.rounds()).hasSize(1);
    assertThat(daemon.tracker.totals().done()).isEqualTo(3);
    assertThat(calls).containsOnlyOnce("afterProfile");
    clock.set(start.plusSeconds(3599));
    assertThat(daemon.loop.step()).isEqualTo(Duration.ofSeconds(1));
    assertThat(daemon.rounds()).isOne();
    clock.set(start.plusSeconds(3600));
    daemon.step();
    assertThat(daemon.rounds()).isEqualTo(2);
  }

  @Test
  void aLastingFailureIsToldOnceThoughEachTryNamesAnotherDraft() {
    StatusTracker tracker = new TestDaemon().tracker;
    for (int i = 0; i < 3; i++) {
      UUID draft = UUID.nameUUIDFromBytes(new byte[i]);
      tracker.notPublished(
          LbmException.badInput("No room for profile.json." + draft, "Make room."));
    }

    assertThat(said).singleElement().asString().contains("No room for profile.json");
  }

  @Test
  void besideTheBalancerItPlansPublishesAndUsesTheFirstGap() throws IOException {
    cluster.unsafe = Reason.OTHER_MOVER;
    TestDaemon daemon = new TestDaemon();
    for (int i = 0; i < 10; i++) {
      daemon.step();
      clock.advance(Duration.ofMinutes(5));
    }

    assertThat(daemon.tracker.lastPlan().orElseThrow().plan().moves()).hasSize(3);
    assertThat(daemon.tracker.status().isHealthy()).isTrue();
    assertThat(calls).containsOnlyOnce("afterProfile");
    assertThat(said).filteredOn(line -> line.contains("holding back")).hasSize(1);

    cluster.unsafe = null;
    assertThat(daemon.step().hold()).isNull();
    assertThat(daemon.tracker.totals().done()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"20,false", "0,true"})
  void hoursUnderABrakeMakeItUnhealthyIfItHasMovesToMake(int maxMoves, boolean healthy)
      throws IOException {
    set(Keys.MAX_MOVES, maxMoves);
    cluster.unsafe = Reason.OTHER_MOVER;
    TestDaemon daemon = new TestDaemon();
    for (int hour = 0; hour < 3; hour++) {
      assertThat(daemon.step().isHealthy()).isTrue();
      clock.advance(Duration.ofHours(1));
    }

    DaemonStatus status = daemon.step();
    assertThat(status.isHealthy()).isEqualTo(healthy);
    assertThat(status.hold().problem())
        .contains("OTHER_MOVER")
        .startsWith(healthy ? "The cluster" : "Moves have been held back for 3h");

    cluster.unsafe = null;
    assertThat(daemon.step().isHealthy()).isTrue();
  }

  @Test
  void afterAFailureItTriesLessAndLessOften() throws IOException {
    TestDaemon daemon = new TestDaemon();
    daemon.blind = true;
    List<Long> waits = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Duration wait = daemon.loop.step();
      waits.add(wait.toMinutes());
      clock.advance(wait);
    }

    assertThat(waits).containsExactly(1L, 2L, 4L);
  }

  @Test
  void failedMovesMakeItUnhealthyAndPutTheNextRoundOff() throws IOException {
    set(Keys.MAX_FAILED, 2);
    cluster.fate = move -> Fate.failing(Ending.REFUSED);

    DaemonStatus status = new TestDaemon().step();

    assertThat(status.isHealthy()).isFalse();
    assertThat(status.nextRound()).isEqualTo(clock.instant().plusSeconds(7200));
  }

  @Test
  void settlesOpenMovesAlsoOutsideItsHours() throws IOException {
    cluster.fate = move -> new Fate(Ending.LOST, true, Duration.ofSeconds(5));
    runner().apply(plan(1), false);
    clock.advance(Duration.ofMinutes(1));
    set(Keys.HOURS, "22-6");

    DaemonStatus status = new TestDaemon().step();

    assertThat(status.nextRound()).isEqualTo("2026-01-01T22:00:00Z");
    assertThat(kinds(journal().round(1).outcomes())).containsExactly(DONE);
  }

  @Test
  void aStandbyTakesOverALapsedLockAndItsHolderStandsBy() throws IOException {
    TestDaemon first = new TestDaemon();
    TestDaemon second = new TestDaemon();
    assertThat(first.step().role()).isEqualTo(Role.ACTIVE);
    assertThat(second.step().role()).isEqualTo(Role.STANDBY);
    assertThat(second.rounds()).isZero();

    state.letLeaseLapse();
    assertThat(second.step().role()).isEqualTo(Role.ACTIVE);
    assertThat(first.step().role()).isEqualTo(Role.STANDBY);
    assertThat(second.rounds()).isOne();
  }

  @Test
  void aPauseFreesTheLockAndAResumeStartsARound() throws IOException {
    TestDaemon daemon = new TestDaemon();
    daemon.step();

    state.pause = new PauseNotice(clock.instant(), "by hand", Optional.empty());
    assertThat(daemon.step().role()).isEqualTo(Role.PAUSED);
    state.lock().close();
    state.pause = null;
    daemon.step();
    assertThat(daemon.rounds()).isEqualTo(2);
  }

  @Test
  void aBlindDaemonGivesWayOnlyToAStandbyThatSeesTheReads() throws IOException {
    TestDaemon blind = new TestDaemon();
    TestDaemon seeing = new TestDaemon();
    blind.blind = true;
    assertThat(blind.step().isHealthy()).isFalse();
    assertThat(blind.step().role()).isEqualTo(Role.ACTIVE);

    new StatusBoard(state).post(seeing.step());
    clock.advance(Duration.ofMinutes(1));
    blind.step();
    assertThat(blind.step().role()).isEqualTo(Role.STANDBY);
    assertThat(seeing.step().role()).isEqualTo(Role.ACTIVE);
  }

  @ParameterizedTest
  @CsvSource({
    "cool-down,30m,3",
    "quick-rounds,false,0",
    "hours,22-6,0",
    "max-bytes-per-day,2m,2",
    "max-moves,1,1",
    "exclude-path,/,0"
  })
  void aQuickRoundRelievesANewHotSpotWithinEveryLimit(String name, String value, int moves)
      throws IOException {
    settings =
        settings.with(
            Keys.ALL.stream().filter(each -> each.name().equals(name)).findAny().orElseThrow(),
            value);
    TestDaemon daemon = afterAnIdleRound();

    assertThat(daemon.step().rounds()).filteredOn(RoundSummary::quick).hasSize(moves > 0 ? 1 : 0);
    assertThat(daemon.tracker.totals().done()).isEqualTo(moves);
  }

  @Test
  void quickRoundsWaitForABrakeAndStopAfterAFailure() throws IOException {
    TestDaemon daemon = afterAnIdleRound();
    cluster.unsafe = Reason.OTHER_MOVER;
    daemon.step();
    assertThat(cluster.copies).isEmpty();

    cluster.unsafe = null;
    cluster.fate = move -> Fate.failing(Ending.REFUSED);
    daemon.step();
    daemon.step();
    assertThat(cluster.copies).hasSize(3);
  }

  @Test
  void quickRoundsWhoseMovesAreAllSkippedStopAtTheThird() throws IOException {
    TestDaemon daemon = afterAnIdleRound();
    cluster.policyRefuses = true;
    for (int poll = 0; poll < 6; poll++) {
      daemon.step();
    }

    assertThat(daemon.step().rounds()).filteredOn(RoundSummary::quick).hasSize(3);
  }

  @Test
  void quickRoundsDoNotPushRegularOnesOutOfTheJournal() throws IOException {
    set(Keys.JOURNAL_ROUNDS, 1);
    set(Keys.MAX_MOVES, 1);
    set(Keys.INTERVAL, "100d");
    TestDaemon daemon = afterAnIdleRound();
    for (int i = 0; i < 3; i++) {
      daemon.step();
      clock.advance(Duration.ofDays(8));
    }

    assertThat(journal().summaries()).extracting(RoundSummary::number).containsExactly(1L, 3L, 4L);
    assertThat(journal().last(1)).extracting(RoundRecord::number).containsExactly(1L, 4L);
  }

  /** Since then, all four files have been read 20 times in each of three slots. */
  private TestDaemon afterAnIdleRound() throws IOException {
    TestDaemon daemon = new TestDaemon();
    daemon.latest =
        Optional.of(
            Demand.ofOpens(
                new Window(Instant.EPOCH, Duration.ofSeconds(10), 3),
                IntStream.range(0, 4)
                    .mapToObj(i -> new FileReads("/f" + i, null, Series.of(20, 20, 20), false, 0))
                    .toList(),
                0));
    daemon.step();
    assertThat(cluster.copies).isEmpty();
    return daemon;
  }

  @Test
  void aDryRunPlansButTakesNoLockAndWritesNothing() throws IOException {
    set(Keys.DRY_RUN, true);

    DaemonStatus status = new TestDaemon().step();

    assertThat(status.rounds()).extracting(RoundSummary::planned).containsExactly(3);
    assertThat(calls).doesNotContain("create", "replace", "touch", "start");
    state.lock().close();
  }
}
