package io.hdfslbm.demo;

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
import java.util.concurrent.FutureTask;
import org.apache.hadoop.util.functional.FutureIO;

/**
 * Measures read latency on the {@link Rig} before, during and after one round.
 *
 * @param hottestLoad how busy the busiest disk is to be at the start
 * @param length of each measurement
 */
public record Demo(
    double hottestLoad, Duration length, Random random, Clock clock, Progress progress) {
  public DemoReport run() throws IOException {
    progress.say(
        Units.format(
            "Starting %s DataNodes in %s racks on loopback...", Rig.DATA_NODES, Rig.RACKS));
    try (EmbeddedCluster cluster =
            new EmbeddedCluster(Rig.configuration(), Rig.DATA_NODES, Rig.RACKS, Rig.DISKS);
        Rig rig = new Rig(cluster, random)) {
      progress.say(Units.format("Writing %s erasure-coded files...", Rig.FILES));
      rig.write();
      StripeState original = StripeState.of(cluster.hadoop(), rig.dataset().paths());
      double readsPerSecond = hottestLoad * rig.start();

      // This also lets the JIT compiler settle, so that it is not counted against the first
      // measurement.
      progress.say("Measuring the most reads a second that the cluster sustains...");
      double sustainedBefore = ReadLoad.sustainedRate(rig.dataset(), cluster.fs());
      OneRound oneRound = new OneRound(cluster, clock);
      oneRound.sampleCounters();
      Path auditLog = cluster.startAuditLog();
      progress.say("Measuring reads for " + Units.duration(length) + "...");
      Measurement before = rig.measure(readsPerSecond, length);

      progress.say(
          "Running one round while the reads go on, as \"hdfs-lbm run --slot 1s\" does...");
      FutureTask<RoundResult> round = new FutureTask<>(() -> oneRound.run(auditLog, progress));
      new Thread(round, "hdfs-lbm-demo-round").start();
      Measurement during = rig.measure(readsPerSecond, passed -> round.isDone());
      RoundResult result = FutureIO.awaitFuture(round);

      progress.say("Measuring a fresh draw of reads for " + Units.duration(length) + "...");
      Measurement after = rig.measure(readsPerSecond, length);
      double sustainedAfter = ReadLoad.sustainedRate(rig.dataset(), cluster.fs());

      progress.say("Verifying every byte and every stripe...");
      rig.stop();
      StripeState now = StripeState.of(cluster.hadoop(), rig.dataset().paths());
      List<String> harm = now.harmSince(original);
      if (!harm.isEmpty()) {
        throw new LbmException(
            Reason.UNEXPECTED,
            "Verification failed: " + String.join("; ", harm) + ".",
            "Please report this, and do not use this build on real data.");
      }
      progress.say("Stopping the cluster and deleting its files...");
      return new DemoReport(
          result,
          readsPerSecond,
          before,
          during,
          after,
          sustainedBefore,
          sustainedAfter,
          Rig.FILES,
          now.groupCount());
    }
  }
}
