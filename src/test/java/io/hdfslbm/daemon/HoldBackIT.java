package io.hdfslbm.daemon;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.RunningDaemon;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.RollingUpgradeAction;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What keeps a daemon or a run from moving blocks. */
@Tag("slow")
class HoldBackIT extends HotFilesFixture {
  @Test
  @SuppressWarnings("deprecation") // Hadoop 3.3 has no other way into safe mode.
  void holdsBackSaysWhyAndGoesOnByItself() throws Exception {
    FSDataOutputStream balancer = cluster.fs().create(path("/system/balancer.id"));
    try (RunningDaemon daemon = daemon("--algorithm", "lbm")) {
      daemon.awaitHold("The Balancer is running");
      daemon.await(
          "it publishes all the same", () -> cluster.fs().exists(path("/system/lbm/profile.json")));
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(200);
      cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_ENTER);
      daemon.awaitHold("safe mode");
      assertThat(cluster.run("status").assertOk().out()).contains("safe mode");
      cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_LEAVE);

      // More replicas than nodes can never be made.
      for (int i = 0; i <= 2; i++) {
        try (OutputStream out = cluster.fs().create(path("/data/short" + i), (short) 20)) {
          out.write(1);
        }
      }
      Await.until("they are counted", () -> cluster.fs().getLowRedundancyBlocksCount() > 2);
      balancer.close();
      daemon.awaitHold("to reconstruct, more than the 2 of --max-low-redundancy");
      assertThat(holders(hot)).hasSize(1);

      for (int i = 0; i <= 2; i++) {
        cluster.fs().delete(path("/data/short" + i), false);
      }
      daemon.await(
          "it has moved blocks",
          () -> daemon.metric("moves_done_total") > 0 && daemon.metric("held_back") == 0);
    } finally {
      cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_LEAVE);
      balancer.close();
    }
  }

  @Test
  @SuppressWarnings("deprecation") // Hadoop 3.3 has no other way into safe mode.
  void holdsBackDuringAnUpgradeAndThenForTheMover() throws Exception {
    FSDataOutputStream mover = cluster.fs().create(path("/system/mover.id"));
    cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_ENTER);
    cluster.fs().rollingUpgrade(RollingUpgradeAction.PREPARE);
    try (RunningDaemon daemon = daemon("--algorithm", "lbm")) {
      try (mover) {
        try {
          daemon.awaitHold("An upgrade is not finalized");
        } finally {
          cluster.fs().rollingUpgrade(RollingUpgradeAction.FINALIZE);
        }
        daemon.awaitHold("The Mover");
        assertThat(holders(hot)).hasSize(1);
      }
      daemon.await("it has moved blocks", () -> daemon.metric("moves_done_total") > 0);
    }
  }

  @Test
  void movesNothingOnAnOldLogOrOutsideItsHours() throws Exception {
    AuditLines old = new AuditLines();
    hot.forEach(file -> old.open(file, 100));
    Path oldLog = old.writeTo(folder.resolve("old.log"));
    Files.setLastModifiedTime(oldLog, FileTime.from(AuditLines.START));
    log = oldLog;
    try (RunningDaemon daemon = daemon("--algorithm", "lbm", "--log-time-zone", "UTC")) {
      daemon.awaitHold("Demand is unknown: the audit log has been silent for");
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(503);
      daemon.awaitLog("Warning: holding back. Demand is unknown");
    }
    cluster
        .run("run", "--audit-log", oldLog, "--max-log-age", "1h")
        .assertFails(ExitCode.BAD_INPUT, "Demand is unknown");
    assertThat(cluster.fs().exists(path("/system/lbm/profile.json"))).isFalse();
    int later = (ZonedDateTime.now(ZoneId.systemDefault()).getHour() + 3) % 24;
    cluster
        .run("run", "--audit-log", oldLog, "--hours", later + "-" + (later + 1))
        .assertFails(ExitCode.HELD_BACK, "outside the allowed hours");

    assertThat(holders(hot)).hasSize(1);
    assertThat(cluster.fs().exists(path("/system/lbm/profile.json"))).isTrue();
  }

  @Test
  void backsOffWhenMovesFail() throws Exception {
    org.apache.hadoop.hdfs.server.datanode.DataNode source =
        cluster.dataNode(cluster.holder(hot.get(0), 0));
    // A DataNode that has no turn free for a copy refuses it.
    source.reconfigureProperty(
        DFSConfigKeys.DFS_DATANODE_BALANCE_MAX_NUM_CONCURRENT_MOVES_KEY, "1");
    Copies.hold(cluster.hadoop());
    try (RunningDaemon daemon =
        daemon(
            "--algorithm",
            "lbm",
            "--moves-per-source",
            3,
            "--max-failed",
            2,
            "--interval",
            "1h",
            "--datanode-metrics=off")) {
      daemon.await("two moves have failed", () -> status().at("/rounds/0/failed").asInt() == 2);
      Copies.release();
      daemon.awaitHold("2 moves failed in one round");
      daemon.await(
          "the next round is put off",
          () ->
              daemon.metric("next_round_timestamp_seconds")
                  > (double) Instant.now().plus(Duration.ofMinutes(110)).getEpochSecond());
    } finally {
      source.reconfigureProperty(
          DFSConfigKeys.DFS_DATANODE_BALANCE_MAX_NUM_CONCURRENT_MOVES_KEY, "100");
    }
  }
}
