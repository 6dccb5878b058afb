package io.hdfslbm.daemon;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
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
import org.junit.jupiter.api.Test;

/** What a daemon does, and shows, when nothing is in its way. */
class DaemonIT extends HotFilesFixture {
  @Test
  void followsTheHotSetAndThenComesToRest() throws Exception {
    List<String> next = writeFour("/data/next");
    try (RunningDaemon daemon = daemon("--cool-down", 0)) {
      daemon.await("the hot files are apart", () -> holders(hot).size() == 4);
      readers.switchTo(next);
      daemon.await("the next hot files are apart", () -> holders(next).size() == 4);
      daemon.awaitRounds(3);
      double moves = daemon.metric("moves_done_total");
      daemon.awaitRounds(3);

      assertThat(daemon.metric("moves_done_total"))
          .as(daemon.log())
          .isEqualTo(moves)
          .isBetween(6.0, 10.0);
    }
    List<PlannedMove> made =
        journal().stream().flatMap(round -> round.effectiveMoves().stream()).toList();
    assertThat(made)
        .noneMatch(
            move ->
                made.stream()
                    .anyMatch(
                        other ->
                            other.group() == move.group()
                                && other.index() == move.index()
                                && other.to().equals(move.from())
                                && made.indexOf(other) > made.indexOf(move)));
  }

  @Test
  void reviewsItsRoundsAndShowsThemEverywhere() throws Exception {
    try (RunningDaemon daemon = daemon("--algorithm", "lbm")) {
      daemon.await("a round has been reviewed", () -> daemon.metric("real_gain_ratio") > 0);
      daemon.await("the status is posted", () -> status().at("/daemons/0").has("nextRound"));

      JsonNode status = status();
      assertThat(status.at("/daemons/0/log/lagSeconds").asLong(-1)).isBetween(0L, 10L);
      JsonNode reviewed = status.get("rounds").findParent("realShare");
      assertThat(reviewed.get("realShare").asDouble())
          .isCloseTo(reviewed.get("predictedShare").asDouble(), within(0.3));
      assertThat(cluster.run("status").assertOk().out())
          .contains("active", "log lag", "next round", "predicted gain", "real gain");
      assertThat(cluster.run("status", 1).assertOk().out()).contains("/data/hot", "done", "dn0:");
      assertThat(cluster.fs().exists(path("/system/lbm/profile.json"))).isTrue();

      assertThat(daemon.url().getHost()).isEqualTo("127.0.0.1");
      assertThat(daemon.request("GET", "/health").statusCode()).isEqualTo(200);
      assertThat(daemon.request("GET", "/metrics").body().lines())
          .allMatch(
              line ->
                  line.matches(
                      "# (HELP|TYPE) hdfs_lbm_\\w+ .+|hdfs_lbm_\\w+\\{nameservice=\"[\\w.:]+\"\\} -?[\\d.]+"));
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
  void aDryRunChangesNothingAndStillShowsWhatWouldHaveBeenGained() throws Exception {
    try (RunningDaemon daemon = daemon("--dry-run", "--algorithm", "lbm")) {
      daemon.await("a round has been reviewed", () -> daemon.metric("real_gain_ratio") > 0.3);
      daemon.await("status shows it", () -> cluster.run("status").out().contains("predicted gain"));
    }
    assertThat(holders(hot)).hasSize(1);
    assertThat(cluster.fs().listFiles(path("/system"), true).hasNext()).isFalse();
  }

  @Test
  void keepsToTheDailyBudgetAndTheJournalsLength() throws Exception {
    try (RunningDaemon daemon =
        daemon(
            "--algorithm",
            "lbm",
            "--max-bytes-per-day",
            BYTES * 3 / 2,
            "--journal-rounds",
            2,
            "--interval",
            "300ms")) {
      daemon.awaitRounds(7);

      assertThat(daemon.metric("moved_bytes_total")).isEqualTo(BYTES);
      assertThat(daemon.log()).contains("--max-bytes-per-day");
    }
    assertThat(journal())
        .hasSizeLessThanOrEqualTo(4)
        .first()
        .extracting(RoundRecord::number)
        .isEqualTo(1L);
  }

  @Test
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
  void aHostListInAFileIsReadAgainForEachRound() throws Exception {
    Path list = Files.writeString(folder.resolve("hosts"), cluster.holder(hot.get(0), 0));
    try (RunningDaemon daemon = daemon("--algorithm", "lbm", "--exclude-file", list)) {
      daemon.awaitLog("is excluded");
      assertThat(holders(hot)).hasSize(1);

      Files.writeString(list, "");
      daemon.await("blocks have moved", () -> daemon.metric("moves_done_total") > 0);
    }
  }

  @Test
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
  void aQuickRoundRelievesANewHotSpotLongBeforeTheNextRegularOne() throws Exception {
    try (RunningDaemon daemon = daemon("--interval", "1h", "--window", "1h", "--max-moves", 3)) {
      daemon.awaitLog("Round 1:");
      List<String> fresh = writeFour("/data/fresh");
      readers.switchTo(fresh);

      daemon.await("the new files are apart", () -> holders(fresh).size() > 2);

      daemon.awaitLog("Quick round");
      assertThat(journal()).filteredOn(round -> round.intent().isRegular()).hasSize(1);
    }
  }
}
