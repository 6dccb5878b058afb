package io.hdfslbm.demo;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.survey.LogReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.conf.ReconfigurationException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/**
 * Puts a dataset on an embedded cluster under load, and measures it. The dataset must have been
 * written.
 */
record LoadDriver(EmbeddedCluster cluster, Dataset dataset, Random random) {
  static final int DATA_NODES = 15;
  static final int RACKS = 3;
  static final long READ_LIMIT = 8 * Units.MIB;

  /** Hadoop 3.4 added it, and it gives each DataNode a queue of its own. */
  static final String READ_LIMIT_KEY = "dfs.datanode.data.read.bandwidthPerSec";

  private static final Duration WARM_UP = Duration.ofSeconds(5);

  /** The reads a second at which the busiest DataNode is expected to be at its read limit. */
  double saturatingRate() throws IOException {
    Map<String, Double> oneRead =
        dataset.files().stream().collect(Collectors.toMap(Dataset.File::path, Dataset.File::share));
    return READ_LIMIT / new BytesPerNode(cluster.fs(), dataset.paths()).perNode(oneRead).getMax();
  }

  /** Lets the JIT compiler settle, so that it is not counted against the first measurement. */
  void warmUp(double readsPerSecond) throws IOException {
    new ReadLoad(dataset, readsPerSecond, WARM_UP, random).run(cluster.fs());
  }

  /** Sets the bytes a second that each DataNode may send. 0 is no limit. */
  static void limitReads(EmbeddedCluster cluster, long limit) throws IOException {
    try {
      for (DataNode node : cluster.hadoop().getDataNodes()) {
        node.reconfigureProperty(READ_LIMIT_KEY, Long.toString(limit));
      }
    } catch (ReconfigurationException e) {
      throw new IOException("Limiting reads needs Hadoop 3.4 or later", e);
    }
  }

  /** Each call draws its reads afresh. */
  Measurement measure(double readsPerSecond, Duration length) throws IOException {
    ReadLoad load = new ReadLoad(dataset, readsPerSecond, length, random);
    DoubleSummaryStatistics bytes =
        new BytesPerNode(cluster.fs(), dataset.paths()).perNode(load.readsByPath());
    double limit = (double) READ_LIMIT * length.toSeconds();
    return Measurement.of(
        load.run(cluster.fs()), bytes.getMax() / limit, bytes.getSum() / DATA_NODES / limit);
  }

  /**
   * Leaves a sample of the counters, as the last round would have. With it, the next can tell who
   * waits.
   */
  void sampleCounters(Clock clock) throws IOException {
    try (NameNodeClient nameNode =
            NameNodeClient.connect(cluster.fs().getConf(), Settings.defaults());
        CounterSource counters =
            CounterSource.on(
                nameNode, RunContext.of(Settings.defaults(), clock, Progress.NONE, new Stop()))) {
      counters.save();
    }
  }

  /** The same code as {@code hdfs-lbm run --slot 1s}. */
  RoundResult runRound(Path auditLog, Clock clock, Progress progress) throws IOException {
    Settings settings = Settings.defaults().with(Keys.SLOT, "1s");
    Configuration conf = cluster.fs().getConf();
    AuditLogs logs =
        new AuditLogs(
            new LogFinder(conf).find(List.of(auditLog.toString())), LogClock.from(settings));
    RunContext context = RunContext.of(settings, clock, progress, new Stop());
    try (NameNodeClient nameNode = NameNodeClient.connect(conf, settings);
        CounterSource counters = CounterSource.on(nameNode, context)) {
      return Rounds.on(nameNode, counters, context)
          .runner()
          .run(() -> LogReader.of(logs, context).currentWindow(() -> false));
    }
  }
}
