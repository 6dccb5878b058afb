package io.hdfslbm.daemon;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.RunningDaemon;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a daemon does, and shows, when nothing is in its way. */
class DaemonIT extends HotFilesFixture {
  @Test
  void reviewsItsRoundsAndShowsThemEverywhere() throws Exception {
    try (RunningDaemon daemon = daemon("--algorithm", "lbm")) {
      daemon.await("a round has been reviewed", () -> daemon.metric("real_gain_ratio") > 0);
      daemon.await("the status is posted", () -> status().at("/daemons/0").has("nextRound"));

      JsonNode status = status();
      assertThat(status.at("/daemons/0/log/lagSeconds").asLong(-1)).isNotNegative();
      assertThat(status.get("rounds").findParent("realShare").get("predictedShare").asDouble())
          .isPositive();
      assertThat(cluster.run("status").assertOk().out())
          .contains("active", "log lag", "next round", "predicted gain", "wait without");
      assertThat(cluster.run("status", 1).assertOk().out()).contains("/data/hot", "done", "dn0:");
      assertThat(cluster.fs().exists(path("/system/lbm/profile.json"))).isTrue();

      assertThat(daemon.url().getHost()).isEqualTo("127.0.0.1");
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(200);
      assertThat(daemon.request("GET", "/metrics").body().lines())
          .allMatch(
              line ->
                  line.matches(
                      "# (HELP|TYPE) hdfs_lbm_\\w+ .+|hdfs_lbm_\\w+\\{nameservice=\"[\\w.:]+\"\\} -?[\\d.]+"));
      assertThat(daemon.metric("moved_bytes_total")).isGreaterThanOrEqualTo(BYTES);
      assertThat(daemon.request("GET", "/jmx?qry=Hadoop:service=Lbm,name=LbmDaemon*").body())
          .containsPattern("\"MovesDoneTotal\" : \\d")
          .contains("tag.Role");
      assertThat(daemon.request("GET", "/status").body()).doesNotContain("/data");
      assertThat(daemon.request("POST", "/status").statusCode()).isEqualTo(405);
      for (String unwanted : List.of("/logLevel?log=x&level=DEBUG", "/conf", "/stacks")) {
        assertThat(daemon.request("GET", unwanted).statusCode()).isEqualTo(404);
      }
    }
    assertThat(status().get("daemons")).isEmpty();
  }

  @Test
  @Tag("slow")
  void aDryRunChangesNothingAndStillShowsWhatWouldHaveBeenGained() throws Exception {
    try (RunningDaemon daemon = daemon("--dry-run", "--algorithm", "lbm")) {
      daemon.await("a round has been reviewed", () -> daemon.metric("real_gain_ratio") > 0);
      daemon.await("status shows it", () -> cluster.run("status").out().contains("predicted gain"));
    }
    assertThat(holders(hot)).hasSize(1);
    assertThat(cluster.fs().listFiles(path("/system"), true).hasNext()).isFalse();
  }

  @Test
  @Tag("slow")
  void aHostListFromAPipeHoldsForEveryRound() throws Exception {
    Cli run =
        Launcher.run(
            folder,
            Map.of("HOT", cluster.holder(hot.get(0), 0)),
            "bash",
            "-c",
            "\"$@\" --exclude -f <(echo \"$HOT\")",
            "bash",
            Launcher.SCRIPT,
            "run",
            "-fs",
            cluster.hadoop().getURI(),
            "--audit-log",
            log,
            "--algorithm",
            "lbm");
    assertThat(run.assertOk().out()).contains("No moves", "is excluded");

    Path pipe = folder.resolve("pipe");
    Launcher.run(folder, Map.of(), "mkfifo", pipe).assertOk();
    try (RunningDaemon daemon = daemon("--algorithm", "lbm", "--exclude-file", pipe)) {
      Files.writeString(pipe, cluster.holder(hot.get(0), 0));
      daemon.awaitRounds(2);
    }
    assertThat(holders(hot)).hasSize(1);
  }

  @Test
  @Tag("slow")
  void onlyTheSuperuserMayReadTheState() throws Exception {
    cluster.fs().mkdirs(path("/system/lbm"));
    cluster.fs().setOwner(path("/system/lbm"), "alice", null);
    cluster.run("run", "--audit-log", log, "--max-moves", 0).assertOk();

    UserGroupInformation.createRemoteUser("alice")
        .doAs(
            (PrivilegedExceptionAction<Void>)
                () -> {
                  try (FileSystem fs =
                      FileSystem.newInstance(cluster.hadoop().getURI(), new Configuration())) {
                    for (String file : List.of("journal/00000001.jsonl", "profile.json")) {
                      assertThatThrownBy(() -> fs.open(path("/system/lbm/" + file)))
                          .isInstanceOf(AccessControlException.class);
                    }
                    assertThatThrownBy(() -> fs.listStatus(path("/system/lbm")))
                        .isInstanceOf(AccessControlException.class);
                  }
                  return null;
                });
  }

  @Test
  @Tag("slow")
  void aQuickRoundRelievesANewHotSpotLongBeforeTheNextRegularOne() throws Exception {
    List<String> fresh = writeFour("/data/fresh");
    try (RunningDaemon daemon =
        RunningDaemon.withShortPeriods(
            "-fs",
            cluster.hadoop().getURI(),
            "--audit-log",
            log,
            "--interval",
            "1h",
            "--window",
            "1h",
            "--max-moves",
            3)) {
      daemon.awaitLog("in round 1");
      readers.switchTo(fresh);

      daemon.await("the new files are apart", () -> holders(fresh).size() > 2);

      daemon.awaitLog("Quick round");
      assertThat(journal()).filteredOn(round -> round.intent().isRegular()).hasSize(1);
    }
  }
}
