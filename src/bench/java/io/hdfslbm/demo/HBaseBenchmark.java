package io.hdfslbm.demo;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.math.Quantiles;
import io.hdfslbm.Units;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import io.hdfslbm.sampling.JmxSampler;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OwnTrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * Gets from a real HBase on an erasure-coded table, before and after one round that is planned from
 * the plugin's counts. docs/performance.md gives the method. A get that fails ends it.
 */
public final class HBaseBenchmark {
  private static final int GETS_PER_SECOND = 300;
  private static final int SECONDS = 30;
  private static final int REFRESH_MILLIS = 2000;

  /** Twice what the mean node would serve if each get read one block of 64 KiB. */
  private static final long READ_LIMIT = 2L * GETS_PER_SECOND * (66 << 10) / LoadDriver.DATA_NODES;

  private record Stretch(double busiestReads, double busiestMib, double readsPerGet, double p99) {}

  private final LiveCluster cluster;
  private final EngineProcess hbase;
  private final List<Stretch> stock = new ArrayList<>();
  private final List<Stretch> moved = new ArrayList<>();
  private long gets;
  private long seed;

  private HBaseBenchmark(LiveCluster cluster, EngineProcess hbase) {
    this.cluster = cluster;
    this.hbase = hbase;
  }

  /** Takes HBase's classpath, a folder for its log, and the number of placements. */
  public static void main(String[] args) {
    Configuration conf = OwnTrace.withPlugin(LiveCluster.configuration());
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, DFSConfigKeys.DFS_BLOCK_SIZE_DEFAULT);
    int exit = 1;
    try (LiveCluster cluster = new LiveCluster(conf, LoadDriver.DATA_NODES, LoadDriver.RACKS);
        EngineProcess hbase =
            new EngineProcess(
                args[0],
                Files.createTempDirectory(Path.of(args[1]).toAbsolutePath(), "run"),
                "HBaseGets",
                cluster.hadoop().getURI() + "/hbase",
                Integer.toString(REFRESH_MILLIS))) {
      new HBaseBenchmark(cluster, hbase).run(Integer.parseInt(args[2]));
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private void run(int placements) throws Exception {
    for (int placement = 1; placement <= placements; placement++) {
      hbase.ask("load", placement);
      cluster.embedded().awaitQuiet();
      // Or the compiler's warming up would count against stock HDFS.
      get(placement == 1 ? 2 * SECONDS : 5);
      compare(placement);
    }
    print("reads a second on the busiest node", Stretch::busiestReads);
    print("MiB a second on the busiest node", Stretch::busiestMib);
    print("block reads for each get", Stretch::readsPerGet);
    print("p99 in ms", Stretch::p99);
    System.out.println(Units.format("All %,d gets gave the right value.", gets));
  }

  private void compare(int placement) throws Exception {
    Path log = cluster.embedded().startAuditLog();
    LoadDriver.limitReads(cluster.embedded(), READ_LIMIT);
    stock.add(measure());

    CompletableFuture<Cli> round =
        CompletableFuture.supplyAsync(
            () ->
                cluster.runBriskly(
                    "run",
                    LiveCluster.BY_WAITING,
                    "--audit-log",
                    log,
                    "--clients-refresh",
                    REFRESH_MILLIS + "ms",
                    "--window",
                    SECONDS + "s",
                    "--slot",
                    "2s",
                    "--format",
                    "json"));
    while (!round.isDone()) {
      get(5);
    }
    get(5);
    moved.add(measure());
    LoadDriver.limitReads(cluster.embedded(), 0);
    System.out.println(
        Units.format(
            "  placement %d: %s moves; before %s, after %s",
            placement,
            round.get().assertOk().json().at("/summary/done"),
            Iterables.getLast(stock),
            Iterables.getLast(moved)));
    cluster.fs().delete(LiveCluster.path("/system"), true);
  }

  /** The reads are those that Hadoop's own counters show. */
  private Stretch measure() throws IOException {
    try (JmxSampler sampler = JmxSampler.of(cluster.fs().getConf(), Clock.systemUTC())) {
      List<DatanodeInfo> nodes = List.of(cluster.fs().getDataNodeStats());
      List<Sample> samples = new ArrayList<>(sampler.sweep(nodes).samples());
      double[] millis = get(SECONDS);
      samples.addAll(sampler.sweep(nodes).samples());
      Collection<Interval> served = Served.of(samples).byNode();
      DoubleSummaryStatistics reads =
          served.stream().mapToDouble(Interval::reads).summaryStatistics();
      return new Stretch(
          reads.getMax() / SECONDS,
          served.stream().mapToDouble(Interval::bytes).max().orElseThrow() / Units.MIB / SECONDS,
          reads.getSum() / millis.length,
          Quantiles.percentiles().index(99).compute(millis));
    }
  }

  /** Each call draws its gets afresh. */
  private double[] get(int seconds) throws IOException {
    double[] millis = hbase.askForNumbers("get", GETS_PER_SECOND, seconds, seed++);
    gets += millis.length;
    return millis;
  }

  private void print(String name, Function<Stretch, Double> figure) {
    List<Double> before = Lists.transform(stock, figure::apply);
    List<Double> after = Lists.transform(moved, figure::apply);
    System.out.println(
        Units.format(
            "%s: stock %s, after the round %s, ratio %s",
            name,
            Estimate.meanOf(before),
            Estimate.meanOf(after),
            Estimate.ratioOfPairs(after, before)));
  }
}
