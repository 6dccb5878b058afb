package io.hdfslbm.demo;

import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.daemon.Round;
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
        "Starting " + Rig.DATA_NODES + " DataNodes in " + Rig.RACKS + " racks on loopback...");
    try (EmbeddedCluster cluster =
        new EmbeddedCluster(EmbeddedCluster.configuration(), Rig.DATA_NODES, Rig.RACKS)) {
      progress.say(
          "Writing "
              + dataset.files().size()
              + " "
              + Dataset.EC_POLICY
              + " files from one DataNode's host...");
      dataset.writeTo(cluster, random);
      cluster.awaitQuiet();
      Stripes original = Stripes.of(cluster.hadoop(), dataset.paths());
      Rig rig = new Rig(cluster, dataset, random);
      double readsPerSecond = hottestLoad * rig.saturatingRate();
      rig.warmUp(readsPerSecond);
      rig.limitReads(true);

      Path auditLog = cluster.startAuditLog();
      progress.say("Measuring reads for " + Units.duration(length) + "...");
      Measurement before = rig.measure(readsPerSecond, length);
      progress.say(
          "Running one round, as \"hdfs-lbm run --slot 1s\" does, on the NameNode's audit log...");
      Round round = rig.runRound(auditLog, clock, progress);
      progress.say("Measuring a fresh draw of reads for " + Units.duration(length) + "...");
      Measurement after = rig.measure(readsPerSecond, length);

      progress.say("Verifying every byte and every stripe...");
      rig.limitReads(false);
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
}
