package io.hdfslbm.move;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static io.hdfslbm.journal.MoveResult.Kind.NOT_COPIED;
import static io.hdfslbm.journal.MoveResult.Kind.REVERTED;
import static io.hdfslbm.journal.MoveResult.Kind.SKIPPED;
import static io.hdfslbm.journal.MoveResult.Kind.UNCONFIRMED;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster.Fate;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanExecutorTest extends FakeRounds {
  @Test
  void rechecksMarksJournalsRechecksAndChecksTheLockBeforeItCopies() throws IOException {
    assertThat(kinds(apply(1))).containsExactly(DONE);

    assertThat(calls).containsSequence("find", "touch", "append", "find", "checkHeld", "start");
    assertThat(state.has("cooling/0")).isTrue();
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
    assertThat(clock.instant()).isEqualTo(start.plusSeconds(60));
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
    set(Settings.MAX_FAILED, 2);
    set(Settings.PARALLEL_MOVES, 1);
    cluster.fate = move -> Fate.failing(Ending.REFUSED);

    PlanResult run = runner().run(this::demand).outcomes();

    assertThat(kinds(run)).startsWith(NOT_COPIED, NOT_COPIED, SKIPPED);
    assertThat(run.halt().map(LbmException::reason)).contains(Reason.MOVES_FAILED);
    assertThat(kinds(apply(3))).containsOnly(NOT_COPIED);
  }

  private PlanResult apply(int moves) throws IOException {
    return runner().apply(plan(moves), false);
  }
}
