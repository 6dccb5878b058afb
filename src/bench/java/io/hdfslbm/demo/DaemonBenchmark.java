package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * A real daemon on DataNodes with a limit on their rate, which is told nothing of a slow DataNode
 * or a new hot spot.
 */
public final class DaemonBenchmark {
  private static final Duration STRETCH = Duration.ofSeconds(30);

  private DaemonBenchmark() {}

  /** Takes {@code slow} or {@code quick}. */
  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().setLevel(Level.OFF);
    try (LiveCluster cluster =
        new LiveCluster(configuration(), LoadDriver.DATA_NODES, LoadDriver.RACKS)) {
      if (args[0].equals("slow")) {
        slowNode(cluster);
      } else {
        newHotSpot(cluster);
      }
    }
    System.exit(0);
  }

  /** Hadoop's own heartbeats, since they set the time that a move takes. */
  private static Configuration configuration() {
    Configuration conf = EmbeddedCluster.configuration();
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "3s");
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, "3s");
    return conf;
  }

  /**
   * Full stripes, with the mean node at 30% of the read limit. Time is shortened: a window is a
   * minute.
   */
  private static void slowNode(LiveCluster cluster) throws Exception {
    Random random = new Random(1);
    Dataset dataset = new Dataset(Collections.nCopies(40, 6 * 1024), 1, random);
    for (Dataset.File file : dataset.files()) {
      cluster.writeAnywhere(file.path(), RS_6_3, file.content());
    }
    cluster.embedded().awaitQuiet();
    LoadDriver driver = new LoadDriver(cluster.embedded(), dataset, random);
    double rate = 0.3 * LoadDriver.DATA_NODES * LoadDriver.READ_LIMIT / (6 * MIB);
    driver.warmUp(rate);
    LoadDriver.limitReads(cluster.embedded(), LoadDriver.READ_LIMIT);
    Path log = cluster.embedded().startAuditLog();
    try (RunningDaemon daemon =
        start(cluster, log, "--interval", "30s", "--window", "1m", "--slot", "2s")) {

      String[] victim = {medianNode(cluster, dataset)};
      for (int stretch = 0; stretch < 21; stretch++) {
        if (stretch == 4) {
          victim[0] = medianNode(cluster, dataset);
        }
        boolean slow = stretch >= 4 && stretch < 13;
        if (stretch == 4 || stretch == 13) {
          cluster
              .dataNode(victim[0])
              .reconfigureProperty(
                  LoadDriver.READ_LIMIT_KEY, Long.toString(LoadDriver.READ_LIMIT / (slow ? 4 : 1)));
        }
        Measurement measured = driver.measure(rate, STRETCH);
        JsonNode nodes =
            cluster
                .run(
                    "plan",
                    "--audit-log",
                    log,
                    "--window",
                    "1m",
                    "--slot",
                    "2s",
                    "--format",
                    "json")
                .assertOk()
                .json()
                .get("nodes");
        System.out.println(
            Units.format(
                "%2d, %s: p99 %,6.0f ms; that node has %.2f of the mean load; %3.0f moves so far; speeds below 1: %s",
                stretch,
                slow ? "one node slow" : "nodes equal  ",
                measured.p99Millis(),
                sharesOf(cluster, dataset).getOrDefault(victim[0], 0.0),
                daemon.metric("moves_done_total"),
                Streams.stream(nodes)
                    .filter(node -> node.get("speed").asDouble() < 1)
                    .map(
                        node ->
                            Units.format(
                                "%s %.2f",
                                node.get("id").asText().equals(victim[0]) ? "that node" : "another",
                                node.get("speed").asDouble()))
                    .toList()));
      }
      printTrips(cluster, victim[0]);
    }
  }

  /**
   * Small files from one writer, whose node is asked for 120% of its limit. Every setting is the
   * default.
   */
  private static void newHotSpot(LiveCluster cluster) throws Exception {
    Random random = new Random(1);
    Dataset dataset = new Dataset(Collections.nCopies(60, 256), 1, random);
    LoadDriver.writeFromOneHost(dataset, cluster.embedded(), random);
    cluster.embedded().awaitQuiet();

    LoadDriver driver = new LoadDriver(cluster.embedded(), dataset, random);
    double rate = 1.2 * driver.saturatingRate();
    driver.warmUp(rate);
    LoadDriver.limitReads(cluster.embedded(), LoadDriver.READ_LIMIT);
    try (RunningDaemon daemon = start(cluster, cluster.embedded().startAuditLog())) {
      daemon.awaitLog("Round 1:");
      long start = System.nanoTime();
      FutureTask<Measurement> load =
          new FutureTask<>(() -> driver.measure(rate, Duration.ofSeconds(60)));
      new Thread(load).start();
      for (int second = 5; second <= 60; second += 5) {
        TimeUnit.NANOSECONDS.sleep(start + second * 1_000_000_000L - System.nanoTime());
        System.out.println(
            Units.format(
                "after %d s the hottest node is asked for %.0f%% of its limit",
                second, 100 * rate / driver.saturatingRate()));
      }
      System.out.println(
          Units.format(
              "p99 in the first minute: %,.0f ms; in the next 15 s: %,.0f ms; %.0f moves",
              load.get().p99Millis(),
              driver.measure(rate, Duration.ofSeconds(15)).p99Millis(),
              daemon.metric("moves_done_total")));
    }
  }

  private static void printTrips(LiveCluster cluster, String victim) throws IOException {
    List<PlannedMove> moves =
        new Journal(cluster.state(), Clusters.context(Settings.defaults()))
            .current().stream().flatMap(round -> round.effectiveMoves().stream()).toList();
    System.out.println(
        Units.format(
            "%d moves of %d different blocks; %d left that node, and %d went to it",
            moves.size(),
            moves.stream().map(move -> move.group() + move.index()).distinct().count(),
            moves.stream().filter(move -> move.from().equals(victim)).count(),
            moves.stream().filter(move -> move.to().equals(victim)).count()));
  }

  private static RunningDaemon start(LiveCluster cluster, Path log, Object... options)
      throws IOException {
    cluster.write("/idle", RS_6_3, 1000);
    cluster.read("/idle");
    return RunningDaemon.withDefaults(
        Stream.concat(
                Stream.of(
                    "-fs",
                    cluster.hadoop().getURI(),
                    "--audit-log",
                    log,
                    "--http-address",
                    "127.0.0.1:0"),
                Arrays.stream(options))
            .toArray());
  }

  private static String medianNode(LiveCluster cluster, Dataset dataset) throws IOException {
    return sharesOf(cluster, dataset).entrySet().stream()
        .sorted(Map.Entry.comparingByValue())
        .skip(LoadDriver.DATA_NODES / 2)
        .findFirst()
        .orElseThrow()
        .getKey();
  }

  /** Each node's expected load over the mean. */
  private static Map<String, Double> sharesOf(LiveCluster cluster, Dataset dataset)
      throws IOException {
    Map<String, Double> shares = new HashMap<>();
    try (NameNodeClient nameNode = cluster.connect()) {
      for (Dataset.File file : dataset.files()) {
        nameNode.files().find(file.path()).orElseThrow().toFile().groups().get(0).blocks().stream()
            .filter(block -> block.index() < 6)
            .forEach(
                block ->
                    shares.merge(
                        block.node(), file.share() * LoadDriver.DATA_NODES / 6, Double::sum));
      }
    }
    return shares;
  }
}
