package io.hdfslbm.move;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static io.hdfslbm.journal.MoveResult.Kind.NOT_COPIED;
import static io.hdfslbm.journal.MoveResult.Kind.REVERTED;
import static io.hdfslbm.journal.MoveResult.Kind.SKIPPED;
import static io.hdfslbm.journal.MoveResult.Kind.UNCONFIRMED;
import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster.Fate;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanExecutorTest extends FakeRounds {
  @Test
  void rechecksMarksJournalsRechecksAndChecksTheLockBeforeItCopies() throws IOException {
    assertThat(kinds(apply(1))).containsExactly(DONE);

    assertThat(calls)
        .containsSequence(
            "find", "touch", "append", "find", "silentAmong", "pauseNotice", "checkHeld", "start");
    assertThat(state.has("cooling/0")).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"touch", "silentAmong", "the last check of the lock"})
  void noCopyStartsAfterAPauseThatCameWhileACallHung(String call) throws IOException {
    Executable hang =
        () -> {
          state.pause = new PauseNotice(clock.instant(), "by an admin", Optional.empty());
          clock.advance(Duration.ofMinutes(1));
        };
    if (call.contains("lock")) {
      before("silentAmong", () -> before("checkHeld", hang));
    } else {
      before(call, hang);
    }

    assertThat(kinds(apply(1))).containsExactly(MoveResult.Kind.SKIPPED);
    assertThat(cluster.copies).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "REFUSED,NOT_COPIED,false",
    "CORRUPT,NOT_COPIED,true",
    "PINNED,PINNED,true",
    "LOST,UNCONFIRMED,true"
  })
  void aGroupCoolsDownAfterAFailedCopyUnlessAnotherTryMayWork(
      Ending ending, MoveResult.Kind kind, boolean cools) throws IOException {
    cluster.fate = move -> Fate.failing(ending);

    assertThat(kinds(apply(1))).containsExactly(kind);
    assertThat(state.has("cooling/0")).isEqualTo(cools);
  }

  @Test
  void aMoveIsUnconfirmedAtItsDeadlineWhileBothCopiesAreListed() throws IOException {
    Instant start = clock.instant();
    cluster.staleUntil = start.plusSeconds(3600);

    MoveResult result = apply(1).all().get(0);

    assertThat(result.kind()).isEqualTo(UNCONFIRMED);
    assertThat(result.reason()).contains("still listed both copies");
    assertThat(clock.instant()).isBetween(start.plusSeconds(60), start.plusSeconds(61));
  }

  @Test
  void aMoveFailsIfTheNameNodeDropsTheNewCopy() throws IOException {
    cluster.staleUntil = clock.instant().plusSeconds(5);

    assertThat(kinds(apply(1))).containsExactly(REVERTED);
  }

  @Test
  void anAnswerFromSafeModeConfirmsNothingEvenIfSafeModeEndsRightAfterIt() throws IOException {
    before("start", () -> cluster.safeModeUntil = clock.instant().plusMillis(400));
    before("checkWritable", () -> clock.advance(Duration.ofMillis(200)));

    assertThat(kinds(apply(1))).containsExactly(REVERTED);
  }

  @Test
  void seesAMoveThroughAfterLostAnswers() throws IOException {
    before(
        "start",
        () ->
            IntStream.range(0, 5)
                .forEach(
                    i ->
                        before(
                            "find",
                            () -> {
                              throw new IOException("no answer");
                            })));

    assertThat(kinds(apply(1))).containsExactly(DONE);
  }

  @Test
  void followsARenameAndGivesUpOnADeleteMidMove() throws IOException {
    before("start", () -> cluster.rename("/f0", "/renamed"));
    before("start", () -> cluster.delete("/f1"));

    assertThat(kinds(apply(2))).containsExactly(DONE, SKIPPED);
  }

  @Test
  void judgesAMoveAgainAfterTheJournalHasHung() throws IOException {
    before("append", () -> {});
    before(
        "append",
        () -> {
          clock.advance(Duration.ofMinutes(3));
          cluster.nodeList.set(
              2, Clusters.withState(cluster.nodeList.get(2), NodeInfo.State.DECOMMISSIONING));
        });

    assertThat(apply(1).all().get(0).reason()).contains("decommissioning");
    assertThat(cluster.copies).isEmpty();
    assertThat(state.has("cooling/0")).isFalse();
  }

  @Test
  void startsNothingThatItCannotJournal() throws IOException {
    before("append", () -> {});
    before(
        "append",
        () -> {
          throw new IOException("no DataNode");
        });

    assertThat(apply(2).halt().map(LbmException::reason)).contains(Reason.JOURNAL_UNUSABLE);
    assertThat(cluster.copies).isEmpty();
  }

  @Test
  void leavesTheMarkAloneOnceTheLockIsLost() throws IOException {
    before(
        "touch",
        () -> {
          state.letLeaseLapse();
          state.lock();
        });

    assertThat(apply(1).halt().map(LbmException::reason)).contains(Reason.LOCK_HELD);
    assertThat(cluster.copies).isEmpty();
    assertThat(state.has("cooling/0")).isTrue();
  }

  @Test
  void aStopStartsNoOtherMoveAndGivesThoseUnderWayTwentySeconds() throws IOException {
    Instant start = clock.instant();
    cluster.fate =
        move ->
            new Fate(Ending.COPIED, true, Duration.ofSeconds(cluster.copies.isEmpty() ? 15 : 50));
    before("start", () -> {});
    before("start", stop::request);

    assertThat(kinds(apply(3))).containsExactly(DONE, UNCONFIRMED, SKIPPED);
    assertThat(Duration.between(start, clock.instant()).toSeconds()).isEqualTo(20);
  }

  @Test
  void failuresEndARunButNotAnApply() throws IOException {
    set(Keys.MAX_FAILED, 2);
    set(Keys.PARALLEL_MOVES, 1);
    cluster.fate = move -> Fate.failing(Ending.REFUSED);

    PlanResult run = runner().run(this::demand).outcomes();

    assertThat(kinds(run)).startsWith(NOT_COPIED, NOT_COPIED, SKIPPED);
    assertThat(run.halt().map(LbmException::reason)).contains(Reason.MOVES_FAILED);
    assertThat(kinds(apply(3))).containsOnly(NOT_COPIED);
  }

  @Test
  void afterAFailoverOnlyAFewMovesStart() throws IOException {
    set(Keys.MOVES_PER_SOURCE, 4);
    cluster.staleUntil = clock.instant().plusSeconds(3600);

    assertThat(kinds(apply(4))).containsExactly(UNCONFIRMED, UNCONFIRMED, UNCONFIRMED, SKIPPED);
  }

  @ParameterizedTest
  @CsvSource({"0,7", "600,32"})
  void asksAboutOnceAHeartbeatAndThenLessOften(int staleSeconds, int mostLookUps)
      throws IOException {
    set(Keys.MOVE_TIMEOUT, "10m");
    cluster.heartbeat = Duration.ofSeconds(3);
    cluster.staleUntil = clock.instant().plusSeconds(staleSeconds);

    assertThat(kinds(apply(1))).containsExactly(staleSeconds == 0 ? DONE : UNCONFIRMED);
    assertThat(Collections.frequency(calls, "find")).isLessThanOrEqualTo(mostLookUps);
  }

  @Test
  void aTargetThatWasFullGetsNoOtherBlockInThisRoundOrTheNext() throws IOException {
    set(Keys.PARALLEL_MOVES, 1);
    cluster.fate =
        move -> move.target().id().equals("dn02") ? Fate.failing(Ending.TARGET_FULL) : Fate.QUICK;
    Plan twice =
        new Plan(
            null,
            IntStream.range(0, 2)
                .mapToObj(i -> new PlannedMove("/f" + i, 0, i, 0, "dn00", null, "dn02", MIB, 1))
                .toList());

    assertThat(kinds(runner().apply(twice, false)))
        .containsExactly(MoveResult.Kind.TARGET_FULL, SKIPPED);
    assertThat(kinds(runner().run(this::demand).outcomes())).containsExactly(DONE, DONE, DONE);
  }

  @ParameterizedTest
  @CsvSource({"16384,true", "104857600,false"})
  void aLongCopyNamesTheBandwidthOnlyIfThatIsTheCause(long bandwidth, boolean named)
      throws IOException {
    cluster.bandwidth = bandwidth;
    cluster.fate = move -> new Fate(Ending.COPIED, true, Duration.ofSeconds(64));
    List<String> ticks = new ArrayList<>();
    Progress progress =
        new Progress() {
          @Override
          public void say(String line) {}

          @Override
          public void tick(Supplier<String> line) {
            ticks.add(line.get());
          }
        };

    PlanResult result = roundsWith(context().with(progress)).runner().apply(plan(1), false);

    String limit = "the balancing bandwidth of host0:9866 is";
    assertThat(ticks)
        .filteredOn(line -> line.contains("1.0 MiB from host0:9866 to host2:9866, for 30s"))
        .isNotEmpty()
        .allMatch(line -> line.contains(limit) == named);
    assertThat(result.all().get(0).reason().contains(limit)).isEqualTo(named);
  }

  private PlanResult apply(int moves) throws IOException {
    return runner().apply(plan(moves), false);
  }
}
