package io.hdfslbm.daemon;

import static io.hdfslbm.testing.LiveCluster.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.Units;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The lock and the work pass from one process to the next. */
class HandoverIT extends HotFilesFixture {
  @Test
  @Tag("slow")
  void aSecondDaemonWaitsAndOneThatHasLostTheLockStandsBy() throws Exception {
    try (RunningDaemon first = daemon("--algorithm", "lbm", "--max-moves", 1);
        RunningDaemon second = daemon("--algorithm", "lbm", "--max-moves", 1)) {
      Await.until("one is active", () -> first.metric("active") + second.metric("active") == 1);
      RunningDaemon active = first.metric("active") == 1 ? first : second;
      RunningDaemon standby = active == first ? second : first;
      standby.awaitRole("standby");
      active.awaitRounds(1);
      assertThat(standby.metric("rounds_total")).isZero();

      // As when a long pause lets its lease lapse.
      cluster.fs().recoverLease(path("/system/lbm/lock"));
      standby.awaitRole("active");
      active.awaitLog("has lost the lock");
      active.awaitRole("standby");
      double rounds = active.metric("rounds_total");
      standby.awaitRounds(2);
      assertThat(active.metric("rounds_total")).isEqualTo(rounds);

      standby.close();
      active.awaitRole("active");
    }
  }

  @Test
  @Tag("slow")
  void aDaemonWhoseLogIsDeadGivesWayToAStandbyThatFollowsOneInHdfs() throws Exception {
    Path live = log;
    log = new AuditLines().open("/a").writeTo(folder.resolve("dead.log"));
    try (RunningDaemon blind = daemon();
        FSDataOutputStream shipped = cluster.fs().create(path("/data/audit.log"))) {
      blind.awaitRole("active");
      ship(live, shipped);
      try (RunningDaemon seeing =
          RunningDaemon.inThisJvm(
              "-fs",
              cluster.hadoop().getURI(),
              "--audit-log",
              cluster.hadoop().getURI() + "/data/audit.log",
              "--max-moves",
              0)) {
        seeing.awaitRole("active");
        blind.awaitRole("standby");

        // HDFS shows neither a new length nor a new time for this.
        long lines = ship(live, shipped);
        seeing.await("it has read on", () -> seeing.metric("log_lines_total") == (double) lines);
      }
    }
  }

  @Test
  @Tag("slow")
  void aPausedDaemonLetsUndoRunAndDoesNotRedoItsMoves() throws Exception {
    int moves;
    // No round follows the first until the resume.
    try (RunningDaemon daemon =
        daemon(
            "--algorithm",
            "lbm",
            "--cool-down",
            0,
            "--interval",
            "1h",
            "--quick-rounds=false",
            "--datanode-metrics=off")) {
      daemon.awaitLog("Round 1:");
      moves = journal().get(0).effectiveMoves().size();
      assertThat(moves).isPositive();
      cluster.run("undo").assertFails(ExitCode.LOCK_HELD, "lets go when it is paused");

      cluster.run("pause").assertOk();
      assertThat(cluster.run("undo", 1).assertOk().out())
          .contains(moves + " of " + Units.count(moves, "move") + " done");
      assertThat(holders(hot)).hasSize(1);
      daemon.awaitRole("paused");
      assertThat(status().get("paused").asBoolean()).isTrue();

      cluster.run("resume").assertOk();
      daemon.awaitLog("Round 3:");
    }
    List<RoundRecord> journal = journal();
    Function<PlannedMove, String> step = move -> move.group() + " to " + move.to();
    assertThat(journal.stream().flatMap(round -> round.effectiveMoves().stream()).map(step))
        .hasSizeGreaterThan(2 * moves)
        .doesNotHaveDuplicates();
  }

  @Test
  void afterSigkillMidMoveTheNextRunSettlesAndGoesOn() throws Exception {
    Copies.hold(cluster.hadoop());
    try (RunningDaemon daemon = process()) {
      daemon.await("a copy is under way", Copies::isOneHeld);
      daemon.kill();
    }
    Copies.release();
    assertThat(status().at("/rounds/0/ended").asBoolean(true)).isFalse();
    assertThat(status().at("/rounds/0/unconfirmed").asInt()).isOne();

    Cli next =
        cluster.run("run", "--audit-log", log, "--algorithm", "lbm", "--slot", "1s").assertOk();

    assertThat(next.err()).contains("Settled 1 of 1 open move in round 1.");
    assertThat(journal()).allMatch(RoundRecord::isSettled).hasSize(2);
    assertThat(holders(hot)).hasSize(4);
  }

  @Test
  @Tag("slow")
  void sigtermSeesTheMoveThroughStartsNoOtherAndLeavesACheckpoint() throws Exception {
    Copies.hold(cluster.hadoop());
    try (RunningDaemon daemon = process()) {
      daemon.await("a copy is under way", Copies::isOneHeld);
      daemon.terminate();
      Copies.release();

      assertThat(daemon.exitCode()).as(daemon.log()).isZero();
      assertThat(daemon.log()).doesNotContain("Exception", "log4j", "SLF4J").endsWith("Stopped.\n");
    }
    assertThat(journal())
        .singleElement()
        .matches(
            round ->
                round.isSettled()
                    && round.effectiveMoves().size() == 1
                    && round.intent().planned() > 1);
    try (RunningDaemon next = daemon("--window", "1m")) {
      next.awaitLog("Took up the checkpoint");
      next.awaitRounds(1);
      assertThat(next.log()).doesNotContain("standby");
    }
  }

  /** Appends the whole lines that are new, and returns how many there are in all. */
  private static long ship(Path from, FSDataOutputStream to) throws IOException {
    String text = Files.readString(from);
    text = text.substring(0, text.lastIndexOf('\n') + 1);
    to.write(text.substring((int) to.getPos()).getBytes(UTF_8));
    to.hflush();
    return text.lines().count();
  }

  private RunningDaemon process() throws IOException {
    return RunningDaemon.asProcess(
        folder,
        "",
        "-fs",
        cluster.hadoop().getURI(),
        "--audit-log",
        log,
        "--algorithm",
        "lbm",
        "--parallel-moves",
        1,
        "--window",
        "1m");
  }
}
