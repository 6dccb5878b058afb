package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.RS_6_3;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Throwables;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.math.Quantiles;
import com.google.common.math.Stats;
import com.google.common.primitives.Doubles;
import io.hdfslbm.Units;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.policy.Placements;
import io.hdfslbm.sampling.JmxSampler;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;

/**
 * TPC-H under Spark SQL on a read-limited cluster, with and without the placement policy and the
 * moves. docs/performance.md gives the method.
 */
public final class SparkBenchmark {
  private static final double SCALE = 0.2;
  private static final int FILES = 8;
  private static final int QUERIES = 16;

  private static final List<String> ARMS = List.of("stock", "moves", "policy", "both");

  private final LiveCluster cluster;
  private final EngineProcess spark;
  private final Path folder;
  private final String format;
  private final Path data;
  private final ListMultimap<String, double[]> millisByArm = ArrayListMultimap.create();

  private SparkBenchmark(LiveCluster cluster, EngineProcess spark, Path folder, String format) {
    this.cluster = cluster;
    this.spark = spark;
    this.folder = folder;
    this.format = format;
    data = folder.resolve(format);
  }

  /**
   * Takes Spark's classpath, a folder for the tables and Spark's log, the number of repeats, and
   * the formats.
   */
  public static void main(String[] args) throws Exception {
    Configuration conf = LiveCluster.configuration();
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, DFSConfigKeys.DFS_BLOCK_SIZE_DEFAULT);
    Path folder = Path.of(args[1]).toAbsolutePath();
    int exit = 1;
    try (LiveCluster cluster = new LiveCluster(conf, LoadDriver.DATA_NODES, LoadDriver.RACKS);
        EngineProcess spark = new EngineProcess(args[0], folder, "SparkQueries")) {
      for (String format : List.of(args).subList(3, args.length)) {
        new SparkBenchmark(cluster, spark, folder, format).run(Integer.parseInt(args[2]));
      }
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private void run(int repeats) throws Exception {
    if (!Files.exists(data.resolve("nation/_SUCCESS"))) {
      spark.ask("generate", data.toUri(), format, SCALE, FILES);
    }
    long limit = meanRateWithoutLimit();
    System.out.println(
        Units.format("%s: each DataNode is limited to %s/s", format, Units.bytes(limit)));
    comparePools(limit, repeats);
    for (int repeat = 0; repeat < repeats; repeat++) {
      writeOldFiles();
      Path log = cluster.embedded().startAuditLog();
      query(QUERIES / 2, -1);
      cluster
          .run("run", "--publish-only", "--audit-log", log, "--slot", "1s", "--seek-cost", 0)
          .assertOk();
      for (boolean policy : repeat % 2 == 0 ? List.of(false, true) : List.of(true, false)) {
        compare(policy, limit, repeat);
      }
    }
    ARMS.forEach(this::print);
  }

  /** On stock placement, with the same queries for each pool. It leaves Hadoop's default. */
  private void comparePools(long limit, int repeats) throws IOException {
    LoadDriver.limitReads(cluster.embedded(), limit);
    ListMultimap<Integer, Double> means = ArrayListMultimap.create();
    List<Integer> pools = ClientPoolBenchmark.POOLS;
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (int threads : repeat % 2 == 0 ? pools : Lists.reverse(pools)) {
        spark.ask("pool", threads);
        means.put(threads, Stats.meanOf(query(QUERIES / 2, repeat)));
      }
    }
    spark.ask("pool", pools.get(0));
    LoadDriver.limitReads(cluster.embedded(), 0);
    System.out.println(
        Units.format(
            "  %d threads for striped reads, over %d: %s",
            pools.get(0),
            pools.get(1),
            Estimate.ratioOfPairs(means.get(pools.get(0)), means.get(pools.get(1)))));
  }

  /** The limit follows from this, so that the cluster as a whole can just keep up with Spark. */
  private long meanRateWithoutLimit() throws Exception {
    writeOldFiles();
    write(true);
    query(QUERIES, -1);
    long before = bytesSent();
    long start = System.nanoTime();
    query(QUERIES, -1);
    return (long)
        (1e9
            * (double) (bytesSent() - before)
            / (double) (System.nanoTime() - start)
            / LoadDriver.DATA_NODES);
  }

  /**
   * Writes the new files, and measures before and after one round. The round is planned from other
   * queries than it is judged on.
   */
  private void compare(boolean policy, long limit, int repeat) throws Exception {
    Placements.switchTo(cluster, policy);
    if (policy) {
      Placements.awaitUsableProfile(cluster.hadoop().getNamesystem());
    }
    write(true);
    // Any command that moves saves a sample of the counters, as an earlier round would have.
    cluster.run("apply", LiveCluster.savePlan(folder.resolve("empty.json"), null)).assertOk();
    LoadDriver.limitReads(cluster.embedded(), limit);
    Path log = cluster.embedded().startAuditLog();
    millisByArm.put(policy ? "policy" : "stock", query(QUERIES, 2L * repeat));
    JsonNode round =
        cluster
            .runAsShipped(
                "run",
                "--audit-log",
                log,
                "--slot",
                "1s",
                // The limit on reads charges only for bytes.
                "--seek-cost",
                0,
                "--cool-down",
                0,
                "--max-stream-age",
                0,
                "--profile-path",
                "/unused",
                "--format",
                "json")
            .assertOk()
            .json();
    millisByArm.put(policy ? "both" : "moves", query(QUERIES, 2L * repeat + 1));
    LoadDriver.limitReads(cluster.embedded(), 0);
    System.out.println(
        Units.format(
            "  repeat %d, %s: %s moves, from %s; %.2f s before them and %.2f s after",
            repeat + 1,
            policy ? "policy" : "stock",
            round.at("/summary/done"),
            round.at("/demand/source").asText(),
            meansOf(policy ? "policy" : "stock").get(repeat),
            meansOf(policy ? "both" : "moves").get(repeat)));
    cluster.run("undo", round.get("round"), "--max-stream-age", 0).assertOk();
    cluster.fs().delete(LiveCluster.path("/system/lbm/journal"), true);
    Placements.switchTo(cluster, false);
  }

  private void writeOldFiles() throws IOException {
    cluster.fs().delete(LiveCluster.path("/tpch"), true);
    cluster.fs().delete(LiveCluster.path("/system"), true);
    write(false);
  }

  /** Every second file of a table counts as new. */
  private void write(boolean newFiles) throws IOException {
    try (Stream<Path> all = Files.walk(data)) {
      for (Path file :
          all.filter(
                  each ->
                      each.getFileName()
                          .toString()
                          .matches("part-\\d{4}" + (newFiles ? "[13579]" : "[02468]") + ".*"))
              .toList()) {
        String path = "/tpch/" + data.relativize(file);
        cluster.fs().delete(LiveCluster.path(path), false);
        cluster.writeAnywhere(path, RS_6_3, Files.readAllBytes(file));
      }
    }
    cluster.embedded().awaitQuiet();
  }

  private double[] query(int count, long seed) throws IOException {
    return spark.askForNumbers("query", cluster.hadoop().getURI() + "/tpch", format, count, seed);
  }

  private long bytesSent() throws IOException {
    try (JmxSampler sampler = JmxSampler.of(cluster.fs().getConf(), Clock.systemUTC())) {
      return (long)
          Served.sinceStart(sampler.sweep(List.of(cluster.fs().getDataNodeStats())).samples())
              .sum(Interval::bytes);
    }
  }

  private void print(String arm) {
    double[] all = Doubles.concat(millisByArm.get(arm).toArray(double[][]::new));
    System.out.println(
        Units.format(
            "  %-6s mean %s s, over stock %s, p90 %.2f s",
            arm,
            Estimate.meanOf(meansOf(arm)),
            Estimate.ratioOfPairs(meansOf(arm), meansOf("stock")),
            Quantiles.percentiles().index(90).compute(all) / 1000));
  }

  /** In seconds, for each repeat. */
  private List<Double> meansOf(String arm) {
    return millisByArm.get(arm).stream().map(millis -> Stats.meanOf(millis) / 1000).toList();
  }
}
