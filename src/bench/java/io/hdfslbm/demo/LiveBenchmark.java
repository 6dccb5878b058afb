package io.hdfslbm.demo;

import com.google.common.base.Throwables;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.apache.hadoop.fs.FileStatus;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Measured latency on a MiniDFSCluster whose nodes have a limit on their rate, before and after a
 * round by load. docs/performance.md gives the method.
 */
public final class LiveBenchmark {
  private static final double NEAR_LIMIT = 0.9;
  private static final Duration STRETCH = Duration.ofSeconds(15);

  private enum Case {
    ONE_WRITER(60, 256),
    MANY_WRITERS(60, 256),
    FULL_STRIPES(40, 6 * 1024);

    final int files;
    final int kibibytes;

    Case(int files, int kibibytes) {
      this.files = files;
      this.kibibytes = kibibytes;
    }
  }

  private LiveBenchmark() {}

  /** Takes the number of placements, and the cases. */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    int exit = 1;
    try (LiveCluster cluster =
        new LiveCluster(EmbeddedCluster.configuration(), LoadDriver.DATA_NODES, LoadDriver.RACKS)) {
      for (String name : List.of(args).subList(1, args.length)) {
        compare(cluster, Case.valueOf(name), Integer.parseInt(args[0]));
      }
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private static void compare(LiveCluster cluster, Case files, int placements) throws Exception {
    Random random = new Random(1);
    Dataset dataset = new Dataset(Collections.nCopies(files.files, files.kibibytes), 1, random);
    LoadDriver driver = new LoadDriver(cluster.embedded(), dataset, random);
    List<Measurement> before = new ArrayList<>();
    List<Measurement> after = new ArrayList<>();
    for (int turn = 0; turn < placements; turn++) {
      place(cluster, files, dataset, random);
      double rate = NEAR_LIMIT * driver.saturatingRate();
      if (turn == 0) {
        driver.warmUp(rate);
      }
      long seed = random.nextLong();
      before.add(driver.withSeed(seed).measure(rate, STRETCH));
      // The round learns from other reads than those that judge it.
      Path log = cluster.embedded().startAuditLog();
      var unused = driver.measure(rate, STRETCH);
      RoundResult round =
          new OneRound(cluster.embedded(), Clock.systemUTC()).run(log, Progress.NONE);
      after.add(driver.withSeed(seed).measure(rate, STRETCH));
      System.out.println(
          Units.format(
              "%s, %d moves: %s, then %s",
              files, round.outcomes().done().size(), before.get(turn), after.get(turn)));
    }
    System.out.println(
        Units.format(
            "%s, after over before, with 95%% intervals: hottest node %s, mean %s, p99 %s",
            files,
            ratio(after, before, Measurement::hottestLoad),
            ratio(after, before, Measurement::meanMillis),
            ratio(after, before, Measurement::p99Millis)));
  }

  private static void place(LiveCluster cluster, Case files, Dataset dataset, Random random)
      throws IOException {
    for (FileStatus old : cluster.fs().listStatus(LiveCluster.path("/"))) {
      cluster.fs().delete(old.getPath(), true);
    }
    if (files == Case.ONE_WRITER) {
      LoadDriver.writeFromOneHost(dataset, cluster.embedded(), random);
    } else {
      for (Dataset.File file : dataset.files()) {
        cluster.writeAnywhere(file.path(), Clusters.RS_6_3, file.content());
      }
    }
    cluster.embedded().awaitQuiet();
    LoadDriver.limitReads(cluster.embedded(), LoadDriver.READ_LIMIT);
  }

  private static Estimate ratio(
      List<Measurement> after, List<Measurement> before, Function<Measurement, Double> figure) {
    return Estimate.ratioOfPairs(
        after.stream().map(figure).toList(), before.stream().map(figure).toList());
  }
}
