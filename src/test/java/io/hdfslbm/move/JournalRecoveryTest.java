package io.hdfslbm.move;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static io.hdfslbm.journal.MoveResult.Kind.REVERTED;
import static io.hdfslbm.journal.MoveResult.Kind.UNCONFIRMED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.FakeCluster.Fate;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class JournalRecoveryTest extends FakeRounds {
  @Test
  void afterACrashItWaitsForTheCopyToLand() throws IOException {
    crashMidMove();

    RoundRecord round = settle();

    assertThat(kinds(round.outcomes())).containsExactly(DONE);
    assertThat(round.end().halt()).contains("died");
    assertThat(round.entries().get(0).settled()).isEqualTo(clock.instant());
    assertThat(said).contains("Settled 1 of 1 open move in round 1.");
  }

  @Test
  void aCopyThatNeverLandsFailsAfterSixTimeouts() throws IOException {
    Instant start = clock.instant();
    cluster.fate = move -> Fate.failing(Ending.LOST);
    runner().apply(plan(1), false);

    clock.set(start.plusSeconds(359));
    assertThat(kinds(settle().outcomes())).containsExactly(UNCONFIRMED);
    clock.set(start.plusSeconds(360));
    assertThat(kinds(settle().outcomes())).containsExactly(REVERTED);
  }

  @Test
  void aMoveStaysOpenForAsLongAsBothCopiesAreListed() throws IOException {
    cluster.staleUntil = clock.instant().plus(Duration.ofHours(6));
    cluster.dropsNewCopy = () -> false;
    runner().apply(plan(1), false);

    clock.advance(Duration.ofHours(5));
    assertThat(kinds(settle().outcomes())).containsExactly(UNCONFIRMED);
    clock.advance(Duration.ofHours(2));
    assertThat(kinds(settle().outcomes())).containsExactly(DONE);
  }

  @Test
  void settlesNothingInSafeModeOrWithoutTheLock() throws IOException {
    crashMidMove();
    cluster.safeModeUntil = clock.instant().plusSeconds(1);
    assertHeldBack(Reason.SAFE_MODE, this::settle);

    clock.advance(Duration.ofSeconds(1));
    before(
        "find",
        () -> {
          state.letLeaseLapse();
          state.lock();
        });
    assertHeldBack(Reason.LOCK_HELD, this::settle);
    assertThat(journal().round(1).isSettled()).isFalse();
  }

  @Test
  void aCommandWithAShorterStreamAgeDoesNotDeleteWhatAnotherStillNeeds() throws IOException {
    set(Keys.JOURNAL_ROUNDS, 1);
    set(Keys.MAX_STREAM_AGE, "60d");
    runner().apply(plan(1), false);
    set(Keys.MAX_STREAM_AGE, "7d");

    for (int days : List.of(30, 29, 2)) {
      assertThat(state.has("journal/00000001.jsonl")).isTrue();
      clock.advance(Duration.ofDays(days));
      runner().apply(plan(1), false);
    }
    assertThat(state.has("journal/00000001.jsonl")).isFalse();
  }

  private void crashMidMove() {
    cluster.fate = move -> new Fate(Ending.COPIED, true, Duration.ofSeconds(10));
    RunContext dying =
        new RunContext(
            settings,
            clock,
            time -> {
              throw new OutOfMemoryError();
            },
            said::add,
            stop,
            Periods.USUAL);
    assertThatThrownBy(() -> roundsWith(dying).runner().apply(plan(1), false))
        .isInstanceOf(OutOfMemoryError.class);
  }

  private RoundRecord settle() throws IOException {
    try (StateStore.Lease lock = state.lock()) {
      return new JournalRecovery(
              around(Nameservice.class, cluster), new Journal(state, context()), context())
          .settle(lock)
          .get(0);
    }
  }
}
