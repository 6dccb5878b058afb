package io.hdfslbm.move;

import static io.hdfslbm.journal.MoveResult.Kind.DONE;
import static io.hdfslbm.journal.MoveResult.Kind.SKIPPED;
import static io.hdfslbm.journal.MoveResult.Kind.UNCONFIRMED;
import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The cluster has changed since the plan was made. Its first move is from dn00 to dn02. */
class StalePlanTest extends FakeRounds {
  @Test
  void skipsAFileThatWasDeleted() throws IOException {
    cluster.delete("/f0");

    assertSkipped(plan(1), "no longer exists");
  }

  @Test
  void skipsAFileThatWasRewritten() throws IOException {
    cluster.rename("/f1", "/f0");

    assertSkipped(plan(1), "was rewritten");
  }

  @Test
  void skipsAFileThatWasRenamedUnlessNoStreamCanBeOpen() throws IOException {
    cluster.rename("/f0", "/renamed");

    Plan withId = new Plan(null, List.of(plan(1).moves().get(0).ofFile(1)));
    assertSkipped(withId, "has been renamed");

    set(Keys.MAX_STREAM_AGE, 0);
    assertThat(kinds(runner().apply(withId, false))).containsExactly(DONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/.reserved/.inodes/1", "/.snapshot/s/f0"})
  void skipsAFileWhosePathWouldHideARename(String path) throws IOException {
    cluster.rename("/f0", path);
    PlannedMove move =
        new PlannedMove(path, 0, 0, 0, "dn00", null, plan(1).moves().get(0).to(), 1, 1);

    assertSkipped(new Plan(null, List.of(move)), "may have been renamed since");
  }

  @Test
  void skipsABlockThatHasMovedElsewhere() throws IOException {
    cluster.moveByRival(0, 0, "dn05");

    assertSkipped(plan(1), "has moved, and is no longer on");
  }

  @ParameterizedTest
  @CsvSource({
    "0,DECOMMISSIONING,host0:9866 is decommissioning",
    "2,DECOMMISSIONING,host2:9866 is decommissioning",
    "0,DEAD,host0:9866 is dead",
    "2,DEAD,host2:9866 is dead"
  })
  void skipsWhileEitherNodeIsOutOfService(int node, NodeInfo.State state, String reason)
      throws IOException {
    cluster.nodeList.set(node, Clusters.withState(cluster.nodeList.get(node), state));

    assertSkipped(plan(1), reason);
  }

  @Test
  void startsNoMoreMovesOnceUnconfirmedOnesPileUp() throws IOException {
    set(Keys.MAX_UNCONFIRMED, 1);
    cluster.staleUntil = clock.instant().plusSeconds(3600);

    PlanResult result = runner().apply(plan(2), false);

    assertThat(kinds(result)).containsExactly(UNCONFIRMED, SKIPPED);
    assertThat(result.all().get(1).reason()).startsWith("not started");
    assertFails(result.failure().orElseThrow(), ExitCode.MOVES_FAILED, "--max-unconfirmed");
  }

  @Test
  void stopsWhenTheBalancerStartsInTheMiddleOfAPlan() throws IOException {
    set(Keys.PARALLEL_MOVES, 1);
    cluster.heartbeat = Duration.ofSeconds(3);
    before("start", () -> cluster.unsafe = Reason.OTHER_MOVER);

    PlanResult result = runner().apply(plan(2), false);

    assertThat(kinds(result)).containsExactly(DONE, SKIPPED);
    assertFails(result.failure().orElseThrow(), ExitCode.LOCK_HELD, "OTHER_MOVER");
  }

  @ParameterizedTest
  @CsvSource({"BP-other,dn00,dn02,BP-other", ",a,b,none of this one's DataNodes"})
  void refusesAPlanFromAnotherCluster(String pool, String from, String to, String words) {
    Plan foreign = new Plan(pool, List.of(new PlannedMove("/f0", 0, 0, 0, from, null, to, MIB, 1)));

    assertThatThrownBy(() -> runner().apply(foreign, false))
        .hasMessageContaining("another cluster")
        .isInstanceOfSatisfying(LbmException.class, e -> assertFails(e, ExitCode.BAD_INPUT, words));
    assertThat(cluster.copies).isEmpty();
  }

  private void assertSkipped(Plan stale, String reason) throws IOException {
    PlanResult result = runner().apply(stale, false);

    assertThat(kinds(result)).containsExactly(SKIPPED);
    assertThat(result.all().get(0).reason()).contains(reason);
    assertThat(result.failure()).isEmpty();
  }

  private static void assertFails(LbmException failure, ExitCode code, String words) {
    assertThat(failure.reason().exitCode()).isEqualTo(code);
    assertThat(failure.problem()).contains(words);
  }
}
