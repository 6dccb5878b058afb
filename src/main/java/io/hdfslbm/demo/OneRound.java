package io.hdfslbm.demo;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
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
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** What {@code hdfs-lbm run --slot 1s} does, on an embedded cluster. */
record OneRound(EmbeddedCluster cluster, Clock clock) {
  private static final Settings SETTINGS = Settings.defaults().with(Keys.SLOT, "1s");

  /**
   * Leaves a sample of the counters, as the last round would have. With it, the next can tell who
   * waits.
   */
  void sampleCounters() throws IOException {
    try (NameNodeClient nameNode = NameNodeClient.connect(cluster.fs().getConf(), SETTINGS);
        CounterSource counters =
            CounterSource.on(nameNode, RunContext.of(SETTINGS, clock, Progress.NONE, new Stop()))) {
      counters.save();
    }
  }

  RoundResult run(Path auditLog, Progress progress) throws IOException {
    Configuration conf = cluster.fs().getConf();
    AuditLogs logs =
        new AuditLogs(
            new LogFinder(conf).find(List.of(auditLog.toString())), LogClock.from(SETTINGS));
    RunContext context = RunContext.of(SETTINGS, clock, progress, new Stop());
    try (NameNodeClient nameNode = NameNodeClient.connect(conf, SETTINGS);
        CounterSource counters = CounterSource.on(nameNode, context)) {
      return Rounds.on(nameNode, counters, context)
          .runner()
          .run(() -> LogReader.of(logs, context).currentWindow(() -> false));
    }
  }
}
