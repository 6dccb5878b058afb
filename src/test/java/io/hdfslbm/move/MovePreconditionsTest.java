package io.hdfslbm.move;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.move.BlockCopier.Ending;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeCluster.Fate;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MovePreconditionsTest extends FakeRounds {
  private static final String PROFILE = "/system/lbm/profile.json";

  @Test
  void aRunChecksTheClusterOnceBeforeItReadsTheLog() throws IOException {
    runner()
        .run(
            () -> {
              calls.add("read");
              return demand();
            });

    assertThat(calls.subList(0, calls.indexOf("read"))).containsOnlyOnce("checkSafeToMove");
  }

  @ParameterizedTest
  @EnumSource(names = {"SAFE_MODE", "UPGRADE", "UNSAFE_VERSION", "OTHER_MOVER"})
  void anUnsafeClusterStopsEveryMove(Reason reason) {
    cluster.unsafe = reason;

    assertHeldBack(reason, () -> runner().run(this::demand));
    assertHeldBack(reason, () -> runner().apply(plan(1), true));
    assertHeldBack(reason, () -> runner().undo(OptionalLong.empty()));
    assertThat(state.has(PROFILE)).isEqualTo(reason == Reason.OTHER_MOVER);
  }

  @ParameterizedTest
  @EnumSource(names = {"OUTSIDE_HOURS", "RECONSTRUCTION"})
  void hoursAndReconstructionHoldBackARunButNotApplyOrUndo(Reason reason) throws IOException {
    set(Keys.HOURS, reason == Reason.OUTSIDE_HOURS ? "22-6" : "6-22");
    cluster.redundancy = new Redundancy(101, 0, 0, 0, 1000);

    assertHeldBack(reason, () -> runner().run(this::demand));
    assertThat(state.has(PROFILE)).isTrue();
    assertThat(kinds(runner().apply(plan(1), false))).containsExactly(DONE);
    assertThat(kinds(runner().undo(OptionalLong.empty()))).containsExactly(DONE);
  }

  @Test
  void aPauseHoldsBackRunAndApplyButNotAnAdminWhoInsists() throws IOException {
    state.pause = new PauseNotice(clock.instant(), "by hand", Optional.empty());

    assertHeldBack(Reason.PAUSED, () -> runner().run(this::demand));
    assertHeldBack(Reason.PAUSED, () -> runner().apply(plan(1), false));
    assertThat(kinds(runner().apply(plan(1), true))).containsExactly(DONE);
    assertThat(kinds(runner().undo(OptionalLong.empty()))).containsExactly(DONE);
  }

  @Test
  void aRunThatIsPausedWhileItPlansPublishesFromTheLogThatItHasRead() {
    Supplier<Demand> pipe =
        () -> {
          calls.add("read");
          state.pause = new PauseNotice(clock.instant(), "by hand", Optional.empty());
          return demand();
        };
    // The look-ups begin with a listing of the groups that are cooling down.
    before("list", () -> {});
    before("list", () -> clock.advance(Duration.ofSeconds(10)));

    assertThatThrownBy(() -> runner().run(pipe)).hasMessageContaining("Moves were paused");
    assertThat(calls).containsOnlyOnce("read");
    assertThat(state.has(PROFILE)).isTrue();
    assertThat(cluster.copies).isEmpty();
  }

  @Test
  void aRunThatIsHeldBackSaysSoThoughItCannotPublish() {
    state.pause = new PauseNotice(clock.instant(), "by hand", Optional.empty());
    Supplier<Demand> idle =
        () -> {
          throw LbmException.badInput("No reads in the log.", "Give another.");
        };

    assertHeldBack(Reason.PAUSED, () -> runner().run(idle));
    assertThat(said).singleElement().asString().contains("was not published: No reads in");
  }

  @Test
  void waitsForTheLockOnlyDuringAPauseAndNotForEver() throws IOException {
    Instant start = clock.instant();
    StateStore.Lease daemon = state.lock();
    assertHeldBack(Reason.LOCK_HELD, () -> runner().apply(plan(1), true));
    assertThat(clock.instant()).isEqualTo(start);

    state.pause = new PauseNotice(start, "by hand", Optional.empty());
    assertHeldBack(Reason.LOCK_HELD, () -> runner().apply(plan(1), true));
    assertThat(Duration.between(start, clock.instant()).toSeconds()).isEqualTo(90);

    before("lock", () -> {});
    before("lock", daemon::close);
    assertThat(kinds(runner().apply(plan(1), true))).containsExactly(DONE);
  }

  @Test
  void openMovesHoldBackARunUnlessTheirNodeIsLeaving() throws IOException {
    set(Keys.MAX_UNCONFIRMED, 1);
    cluster.fate = move -> Fate.failing(Ending.LOST);
    runner().apply(plan(1), false);
    cluster.fate = move -> Fate.QUICK;
    assertHeldBack(Reason.MOVES_UNCONFIRMED, () -> runner().run(this::demand));

    cluster.nodeList.set(
        2, Clusters.withState(cluster.nodeList.get(2), NodeInfo.State.DECOMMISSIONING));
    assertThat(kinds(runner().run(this::demand).outcomes())).containsOnly(DONE);
  }

  @ParameterizedTest
  @CsvSource({
    "auto,   100,   0, 0,     0,    500, false",
    "auto,   101,   0, 0,     0,    500, true",
    "auto,  5000,   0, 0,     0, 100000, false",
    "auto,  5001,   0, 0,     0, 100000, true",
    "auto,     1,   1, 0,     0, 100000, true",
    "auto, 30000, 900, 0, 30000, 100000, false",
    "auto, 30000, 900, 1, 30000, 100000, true",
    "auto, 36000, 900, 0, 30000, 100000, true",
    "100,  30000,   0, 0, 30000, 100000, true",
    "100,    100, 100, 1,     0,    500, false"
  })
  void reconstructionBrakesOnDangerOrAShareUnlessANumberIsSet(
      String setting,
      long low,
      long endangered,
      long sure,
      long draining,
      long stored,
      boolean brakes)
      throws IOException {
    set(Keys.MAX_LOW_REDUNDANCY, setting);
    cluster.redundancy = new Redundancy(low, endangered, sure, draining, stored);

    if (brakes) {
      assertHeldBack(Reason.RECONSTRUCTION, () -> runner().run(this::demand));
    } else {
      assertThat(runner().run(this::demand).outcomes().done()).hasSize(3);
    }
  }

  @ParameterizedTest
  @CsvSource({"openCopier,30,3", "openCopier,90,0", "read,30,3", "read,90,0"})
  void aBriefBrakePausesARoundAndALongOneEndsIt(String from, int seconds, int done)
      throws Throwable {
    Runnable brake = () -> cluster.safeModeUntil = clock.instant().plusSeconds(seconds);
    before(from, brake::run);

    PlanResult result =
        runner()
            .run(
                () -> {
                  if (from.equals("read")) {
                    brake.run();
                  }
                  return demand();
                })
            .outcomes();

    assertThat(result.done()).hasSize(done);
    assertThat(result.halt().map(LbmException::reason))
        .isEqualTo(done > 0 ? Optional.empty() : Optional.of(Reason.SAFE_MODE));
  }

  @Test
  void onlyTheOptInMovesBesideTheBalancer() throws IOException {
    cluster.unsafe = Reason.OTHER_MOVER;
    set(Keys.BESIDE_BALANCER, true);

    assertThat(runner().run(this::demand).outcomes().done()).hasSize(3);
  }

  @Test
  void longWorkGoesOnUnderABrakeButNotAfterAPauseOrAStop() {
    AbortCheck abort =
        ManagedCluster.of(cluster, state, context())
            .preconditions(Trigger.RUN, true)
            .duringLongWork();
    cluster.unsafe = Reason.OTHER_MOVER;
    clock.advance(Duration.ofSeconds(6));
    abort.check();

    state.pause = new PauseNotice(clock.instant(), "by hand", Optional.empty());
    clock.advance(Duration.ofSeconds(6));
    assertHeldBack(Reason.PAUSED, abort::check);
    stop.request();
    assertHeldBack(Reason.STOPPING, abort::check);
  }
}
