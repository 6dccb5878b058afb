package io.hdfslbm.demo;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.round.RoundResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/** Measures read latency on an embedded cluster, before and after one round. */
public final class Demo {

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
    this.dataset = Dataset.ofMixedSizes(random);
  }

  public DemoReport run() throws IOException {
    progress.say(
        Units.format(
            "Starting %s DataNodes in %s racks on loopback...",
            LoadDriver.DATA_NODES, LoadDriver.RACKS));
    try (EmbeddedCluster cluster =
        new EmbeddedCluster(
            EmbeddedCluster.configuration(), LoadDriver.DATA_NODES, LoadDriver.RACKS, 1)) {
      progress.say(
          Units.format(
              "Writing %s %s files from one DataNode's host...",
              dataset.files().size(), Dataset.EC_POLICY));
      dataset.writeTo(cluster, random);
      cluster.awaitQuiet();
      StripeState original = StripeState.of(cluster.hadoop(), dataset.paths());
      LoadDriver driver = new LoadDriver(cluster, dataset, random);
      double readsPerSecond = hottestLoad * driver.saturatingRate();
      driver.warmUp(readsPerSecond);
      LoadDriver.limitReads(cluster, LoadDriver.READ_LIMIT);

      progress.say("Measuring the most reads a second that the cluster sustains...");
      double sustainedBefore = ReadLoad.sustainedRate(dataset, cluster.fs());
      Uninterruptibles.sleepUninterruptibly(ReadLoad.BURST);
      Path auditLog = cluster.startAuditLog();
      driver.sampleCounters(clock);
      progress.say("Measuring reads for " + Units.duration(length) + "...");
      Measurement before = driver.measure(readsPerSecond, length);
      progress.say(
          "Running one round, as \"hdfs-lbm run --slot 1s\" does, on the NameNode's audit log...");
      RoundResult round = driver.runRound(auditLog, clock, progress);
      progress.say("Measuring a fresh draw of reads for " + Units.duration(length) + "...");
      Measurement after = driver.measure(readsPerSecond, length);

      double sustainedAfter = ReadLoad.sustainedRate(dataset, cluster.fs());
      progress.say("Verifying every byte and every stripe...");
      LoadDriver.limitReads(cluster, 0);
      StripeState now = StripeState.of(cluster.hadoop(), dataset.paths());
      List<String> harm = now.harmSince(original);
      if (!harm.isEmpty()) {
        throw new LbmException(
            Reason.UNEXPECTED,
            "Verification failed: " + String.join("; ", harm) + ".",
            "Please report this, and do not use this build on real data.");
      }
      progress.say("Stopping the cluster and deleting its files...");
      return new DemoReport(
          round,
          readsPerSecond,
          before,
          after,
          sustainedBefore,
          sustainedAfter,
          dataset.files().size(),
          now.groupCount());
    }
  }
}
