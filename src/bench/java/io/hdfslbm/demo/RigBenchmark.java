package io.hdfslbm.demo;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OwnTrace;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/** A daemon with its defaults on the {@link Rig}. docs/performance.md gives the method. */
public final class RigBenchmark {
  private static final double BUSY = 0.9;
  private static final double MORE_READS = 1.7;
  private static final Duration BEFORE_THE_DAEMON = Duration.ofSeconds(15);
  private static final Duration STRETCH = Duration.ofSeconds(40);
  private static final Duration PATIENCE = Duration.ofSeconds(150);

  private enum Arm {
    COUNTERS,
    PLUGIN,
    BALANCER,
    OTHER_RELEASE
  }

  private final LiveCluster cluster;
  private final Rig rig;
  private final Arm arm;
  private final String otherRelease;
  private final ListMultimap<String, Double> p99 =
      MultimapBuilder.linkedHashKeys().arrayListValues().build();

  private RigBenchmark(LiveCluster cluster, Rig rig, Arm arm, String otherRelease) {
    this.otherRelease = otherRelease;
    this.cluster = cluster;
    this.rig = rig;
    this.arm = arm;
  }

  /**
   * Takes the number of placements and the arm. For OTHER_RELEASE it also takes that release's
   * classpath.
   */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    Arm arm = Arm.valueOf(args[1]);
    Configuration conf = LiveCluster.forBalancer(Rig.configuration());
    int exit = 1;
    try (LiveCluster cluster =
            new LiveCluster(
                arm == Arm.PLUGIN ? OwnTrace.withPlugin(conf) : conf,
                Rig.DATA_NODES,
                Rig.RACKS,
                Rig.DISKS);
        Rig rig = new Rig(cluster.embedded(), new Random(1))) {
      new RigBenchmark(cluster, rig, arm, args.length > 2 ? args[2] : "")
          .run(Integer.parseInt(args[0]));
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private void run(int placements) throws Exception {
    for (int turn = 0; turn < placements; turn++) {
      for (FileStatus old : cluster.fs().listStatus(LiveCluster.path("/"))) {
        cluster.fs().delete(old.getPath(), true);
      }
      rig.write();
      StripeState stripes = cluster.stripes(rig.dataset().paths());
      double rate = BUSY * rig.start();
      var unused =
          rig.measure(
              rate, Duration.ofSeconds(turn == 0 ? 15 : 3)); // For the JIT compiler and the queues.
      trial(rate);
      rig.stop();
      cluster.awaitUnharmed(stripes, rig.dataset().paths());
    }
    if (placements > 1) {
      System.out.println(
          "p99 over stock's, over " + placements + " placements, with 95% intervals");
      p99.keySet().stream()
          .skip(1)
          .filter(when -> p99.get(when).size() == placements)
          .forEach(
              when ->
                  System.out.println(
                      Units.format(
                          "  %-20s %s",
                          when, Estimate.ratioOfPairs(p99.get(when), p99.get("stock")))));
    }
  }

  private void trial(double rate) throws Exception {
    Path log = cluster.embedded().startAuditLog();
    System.out.print(Units.format("%s, %.0f reads a second", arm, rate));
    if (arm == Arm.BALANCER) {
      note("stock", rig.measure(rate, STRETCH.plus(BEFORE_THE_DAEMON)));
      System.out.print("; exit " + cluster.balance(cluster.fs().getConf()));
      note("after", rig.measure(rate, STRETCH));
    } else {
      CompletableFuture<RunningDaemon> starting =
          CompletableFuture.supplyAsync(
              () -> start(log),
              CompletableFuture.delayedExecutor(BEFORE_THE_DAEMON.toSeconds(), TimeUnit.SECONDS));
      note(
          "stock",
          rig.measure(
              rate, passed -> hasLogged(starting, "Moving ") || passed.compareTo(PATIENCE) > 0));
      try (RunningDaemon daemon = starting.get()) {
        long start = System.nanoTime();
        note(
            "during",
            rig.measure(
                rate,
                passed ->
                    hasLogged(starting, "ound \\d+: [1-9]") || passed.compareTo(PATIENCE) > 0));
        System.out.print(Units.format(" for %.0f s", (double) (System.nanoTime() - start) / 1e9));
        note("after", rig.measure(rate, STRETCH));
        var unused =
            rig.measure(
                rate,
                passed -> hasLogged(starting, "The verdict on") || passed.compareTo(STRETCH) > 0);
        System.out.print(
            "; the moves and the verdict of each round: "
                + Streams.stream(
                        cluster.runAsShipped("status", "--format", "json").json().get("rounds"))
                    .filter(round -> round.get("done").asInt() > 0)
                    .map(
                        round ->
                            round.get("done")
                                + " "
                                + round.get("verdict").asText()
                                + " "
                                + round.at("/measured/waited"))
                    .toList());
      }
    }
    // An overloaded cluster would only pile threads up.
    if (Iterables.getLast(p99.get("after")) < 0.6 * Iterables.getLast(p99.get("stock"))) {
      note("at 1.7 times the rate", rig.measure(MORE_READS * rate, STRETCH));
    }
    System.out.println();
  }

  private RunningDaemon start(Path log) {
    List<Object> options =
        List.of(
            "-fs",
            cluster.hadoop().getURI(),
            cluster.httpOption(),
            "--audit-log",
            log,
            "--http-address",
            "127.0.0.1:0");
    try {
      return arm != Arm.OTHER_RELEASE
          ? RunningDaemon.withDefaults(options.toArray())
          : RunningDaemon.of(
              log.getParent(),
              Map.of(),
              Stream.concat(
                      Stream.of(
                          Path.of(System.getProperty("java.home"), "bin", "java"),
                          "-cp",
                          otherRelease,
                          "io.hdfslbm.cli.Main",
                          "daemon"),
                      options.stream())
                  .toArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static boolean hasLogged(CompletableFuture<RunningDaemon> daemon, String pattern) {
    try {
      return daemon.isDone() && Pattern.compile(pattern).matcher(daemon.get().log()).find();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private void note(String when, Measurement measured) {
    p99.put(when, measured.p99Millis());
    System.out.print(
        Units.format(
            "; %s: p99 %,.0f ms, busiest %.0f%%, cached %.0f%%",
            when,
            measured.p99Millis(),
            100 * measured.hottestLoad(),
            100 * measured.cachedShare()));
  }
}
