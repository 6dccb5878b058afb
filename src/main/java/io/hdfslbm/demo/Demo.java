package io.hdfslbm.demo;

import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.config.Settings;
import io.hdfslbm.daemon.Round;
import io.hdfslbm.hdfs.NameNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.conf.ReconfigurationException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** Measures read latency on an embedded cluster, before and after one round. */
public final class Demo {
  static final int DATA_NODES = 15;
  static final int RACKS = 3;
  static final long READ_LIMIT = 8 * Units.MIB;

  /** Hadoop 3.4 added it, and it gives each DataNode a queue of its own. */
  private static final String READ_LIMIT_KEY = "dfs.datanode.data.read.bandwidthPerSec";

  /** Lets the JIT compiler settle, so that it is not counted against the first measurement. */
  private static final Duration WARM_UP = Duration.ofSeconds(5);

  private final double hottestLoad;
  private final Duration length;
  private final Random random;
  private final Clock clock;
  private final Progress progress;
  private final Dataset dataset;

  /**
   * Sets up a demo.
   *
   * @param hottestLoad the busiest DataNode's expected load at the start, as a share of its limit
   * @param length of each measurement
   */
  public Demo(double hottestLoad, Duration length, Random random, Clock clock, Progress progress) {
    this.hottestLoad = hottestLoad;
    this.length = length;
    this.random = random;
    this.clock = clock;
    this.progress = progress;
    this.dataset = new Dataset(random);
  }

  public DemoReport run() throws IOException {
    progress.say("Starting " + DATA_NODES + " DataNodes in " + RACKS + " racks on loopback...");
    try (EmbeddedCluster cluster =
        new EmbeddedCluster(EmbeddedCluster.configuration(), DATA_NODES, RACKS)) {
      progress.say(
          "Writing "
              + dataset.files().size()
              + " "
              + Dataset.EC_POLICY
              + " files from one DataNode's host...");
      dataset.writeTo(cluster, random);
      cluster.awaitQuiet();
      Stripes original = Stripes.of(cluster.hadoop(), dataset.paths());
      double readsPerSecond = rateForHottestLoad(cluster);
      new ReadLoad(dataset, readsPerSecond, WARM_UP, random).run(cluster.fs());

      limitReads(cluster, READ_LIMIT);
      Path auditLog = cluster.startAuditLog();
      Measurement before = measure(cluster, readsPerSecond, "Measuring reads");
      Round round = runRound(cluster, auditLog);
      Measurement after = measure(cluster, readsPerSecond, "Measuring a fresh draw of reads");

      progress.say("Verifying every byte and every stripe...");
      limitReads(cluster, 0);
      Stripes now = Stripes.of(cluster.hadoop(), dataset.paths());
      List<String> harm = now.harmSince(original);
      if (!harm.isEmpty()) {
        throw new LbmException(
            ExitCode.UNEXPECTED,
            "Verification failed: " + String.join("; ", harm) + ".",
            "Please report this, and do not use this build on real data.");
      }
      progress.say("Stopping the cluster and deleting its files...");
      return new DemoReport(
          round, readsPerSecond, before, after, dataset.files().size(), now.groupCount());
    }
  }

  private double rateForHottestLoad(EmbeddedCluster cluster) throws IOException {
    Map<String, Double> oneRead =
        dataset.files().stream().collect(Collectors.toMap(Dataset.File::path, Dataset.File::share));
    return hottestLoad
        * READ_LIMIT
        / new Footprint(cluster.fs(), dataset.paths()).perNode(oneRead).getMax();
  }

  private Measurement measure(EmbeddedCluster cluster, double readsPerSecond, String what)
      throws IOException {
    progress.say(what + " for " + Units.duration(length) + "...");
    ReadLoad load = new ReadLoad(dataset, readsPerSecond, length, random);
    java.util.DoubleSummaryStatistics bytes =
        new Footprint(cluster.fs(), dataset.paths()).perNode(load.readsByPath());
    double limit = (double) READ_LIMIT * length.toSeconds();
    return Measurement.of(
        load.run(cluster.fs()), bytes.getMax() / limit, bytes.getSum() / DATA_NODES / limit);
  }

  private Round runRound(EmbeddedCluster cluster, Path auditLog) throws IOException {
    progress.say(
        "Running one round, as \"hdfs-lbm run --slot 1s\" does, on the NameNode's audit log...");
    Settings settings = Settings.defaults().with(Settings.SLOT, "1s");
    Configuration conf = cluster.fs().getConf();
    AuditLogs logs =
        new AuditLogs(
            new LogFinder(conf).find(List.of(auditLog.toString())),
            settings.get(Settings.LOG_TIME_ZONE));
    try (NameNode nameNode = NameNode.connect(conf, settings, clock)) {
      return Round.run(logs, nameNode, settings, clock, progress);
    }
  }

  private static void limitReads(EmbeddedCluster cluster, long bytesPerSecond) throws IOException {
    try {
      for (DataNode node : cluster.hadoop().getDataNodes()) {
        node.reconfigureProperty(READ_LIMIT_KEY, Long.toString(bytesPerSecond));
      }
    } catch (ReconfigurationException e) {
      throw new IOException("The demo needs Hadoop 3.4 or later to limit reads", e);
    }
  }
}
