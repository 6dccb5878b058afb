package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Progress;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.layout.NameNodeLayouts;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A cluster with a draining node, a full disk, and a NameNode that has better things to do. */
@Tag("slow")
class BusyClusterIT {
  private static final long BYTES = 1000;
  private static final List<String> HOT =
      IntStream.range(0, 40).mapToObj(i -> "/data/t" + i + "/f").toList();
  @TempDir static Path folder;
  private static LiveCluster cluster;
  private static Path hotLog;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = LiveCluster.configuration();
    // So that a node drains for ever.
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, 0);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, 0);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    conf.set(
        DFSConfigKeys.DFS_HOSTS_EXCLUDE, Files.createFile(folder.resolve("exclude")).toString());
    cluster = new LiveCluster(conf, 8, 1);
    Writes.onFirstNodes(cluster.hadoop(), cluster.fs(), HOT, XOR_2_1, BYTES);
    AuditLines log = new AuditLines();
    IntStream.range(0, HOT.size()).forEach(i -> log.open(HOT.get(i), 1 + i));
    hotLog = log.writeTo(folder.resolve("log"));
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aDrainingNodeHoldsMovesBackOnlyUnderAnExplicitLimit() throws Exception {
    DatanodeDescriptor leaving =
        cluster.descriptor(cluster.hadoop().getDataNodes().get(7).getDatanodeUuid());
    for (int i = 0; i < 110; i++) {
      try (OutputStream out =
          cluster
              .fs()
              .createFile(LiveCluster.path("/cold/" + i))
              .recursive()
              .replication((short) 1)
              .favoredNodes(
                  new InetSocketAddress[] {
                    cluster.dataNode(leaving.getDatanodeUuid()).getXferAddress()
                  })
              .build()) {
        out.write(1);
      }
    }
    try {
      exclude(leaving.getXferAddr());
      Await.until("its blocks are counted", () -> cluster.fs().getLowRedundancyBlocksCount() > 100);

      run("--max-low-redundancy", 100)
          .assertFails(ExitCode.CLUSTER_UNSAFE, "more than the 100 of --max-low-redundancy");
      assertThat(statuses(run("--max-moves", 2).assertOk())).containsExactly("done", "done");
    } finally {
      cluster.fs().delete(LiveCluster.path("/cold"), true);
      exclude("");
    }
  }

  @Test
  void aNodeWithLessThanTheReserveFreeIsNoTargetAndTheDoctorSaysSo() throws Exception {
    Object[] anyUse = {"--threshold", 100, "--max-moves", 8};
    String full = command("plan", anyUse).json().at("/moves/0/to").asText();
    try {
      cluster.setCapacity(full, 1000 * MIB);
      Await.until(
          "the NameNode knows", () -> cluster.descriptor(full).getRemaining() <= 1000 * MIB);

      assertThat(command("plan", anyUse).json().get("moves").findValuesAsText("to"))
          .isNotEmpty()
          .doesNotContain(full);
      assertThat(cluster.run("doctor", "--audit-log", hotLog, cluster.httpOption()).out())
          .contains(
              "1 of 8 DataNodes, such as " + cluster.descriptor(full).getHostName() + ":",
              "The balancing bandwidth is 100.0 MiB/s");
    } finally {
      cluster.setCapacity(full, -1);
      Await.until("it has room again", () -> cluster.descriptor(full).getRemaining() > 1000 * MIB);
    }
  }

  @Test
  void aSecondRoundLooksUpOnlyWhatHasChanged() throws Exception {
    Settings settings =
        Settings.defaults()
            .with(Keys.ALGORITHM, "lbm")
            .with(Keys.MAX_MOVES, "2")
            .with(Keys.NAMENODE_RATE, "10000");
    ReadHistory history = ReadHistory.ofWindow(settings);
    new AuditLogs(
            new LogFinder(new Configuration(false)).find(List.of(hotLog.toString())),
            LogClock.from(settings))
        .read(history, Progress.NONE);
    try (NameNodeClient nameNode = cluster.connect()) {
      Rounds rounds = Rounds.on(nameNode, CounterSource.NONE, Clusters.context(settings));
      Path log = cluster.embedded().startAuditLog();
      List<PlannedMove> done = rounds.runner().run(history::lastWindow).outcomes().done();
      assertThat(done).hasSize(2);
      assertThat(lookUps(log).size() - HOT.size()).as("look-ups for two moves").isBetween(6, 16);

      log = cluster.embedded().startAuditLog();
      Cluster layout = rounds.survey().lookUp(history.lastWindow()).cluster();

      assertThat(lookUps(log)).hasSizeLessThan(4);
      for (String file : HOT) {
        assertThat(layout.file(file).orElseThrow().groups().get(0).blocks())
            .isEqualTo(cluster.file(file).groups().get(0).blocks());
      }
    }
  }

  @Test
  void looksUpTheHottestFilesFirstAndStopsAtTheBudget() throws Exception {
    Demand demand =
        Clusters.demand(
            IntStream.range(0, HOT.size())
                .boxed()
                .collect(Collectors.toMap(HOT::get, i -> new long[] {1 + i})));
    try (NameNodeClient nameNode = cluster.connect()) {
      Path log = cluster.embedded().startAuditLog();

      // A file counts as its two blocks and four more.
      Cluster layout =
          new NameNodeLayouts(nameNode, 60, Clusters.context(Settings.defaults()))
              .layoutOf(demand, List.of(), Set.of(), AbortCheck.NEVER);

      assertThat(layout.files())
          .extracting(HdfsFile::path)
          .containsExactlyInAnyOrderElementsOf(HOT.subList(30, 40));
      assertThat(lookUps(log)).hasSize(10);
      assertThat(Planning.workloadOf(layout, demand).readsLeftOut())
          .isEqualTo(IntStream.rangeClosed(1, 30).sum());
    }
  }

  private static List<String> lookUps(Path log) throws IOException {
    return Files.readAllLines(log).stream().filter(line -> line.contains("src=/data")).toList();
  }

  private static void exclude(String address) throws IOException {
    Files.writeString(folder.resolve("exclude"), address);
    cluster.dataNodeManager().refreshNodes(cluster.hadoop().getConfiguration(0));
  }

  private static Cli run(Object... options) {
    return command("run", options);
  }

  private static Cli command(String name, Object... options) {
    return cluster.run(
        name,
        Stream.concat(
                Stream.of("--audit-log", hotLog, "--algorithm", "lbm", "--format", "json"),
                Arrays.stream(options))
            .toArray());
  }

  private static List<String> statuses(Cli cli) throws IOException {
    return cli.json().get("outcomes").findValuesAsText("status");
  }
}
