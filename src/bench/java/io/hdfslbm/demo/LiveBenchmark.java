package io.hdfslbm.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.report.Table;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Measured latency on a MiniDFSCluster: as stock HDFS places, after its Balancer, and after a
 * round.
 */
public final class LiveBenchmark {
  private static final double[] LOADS = {0.3, 0.7, 1.0};
  private static final Duration LENGTH = Duration.ofSeconds(15);

  private LiveBenchmark() {}

  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().setLevel(Level.OFF);
    List<Integer> small = Collections.nCopies(60, 256);
    compare("256 KiB files from one writer", small, true);
    compare("256 KiB files from many writers", small, false);
    compare("full-stripe files from many writers", Collections.nCopies(40, 6 * 1024), false);
    System.exit(0);
  }

  private static void compare(String title, List<Integer> kibibytes, boolean oneWriter)
      throws Exception {
    Random random = new Random(1);
    Dataset dataset = new Dataset(kibibytes, 1, random);
    try (LiveCluster cluster =
        new LiveCluster(EmbeddedCluster.configuration(), LoadDriver.DATA_NODES, LoadDriver.RACKS)) {
      if (oneWriter) {
        LoadDriver.writeFromOneHost(dataset, cluster.embedded(), random);
      } else {
        for (Dataset.File file : dataset.files()) {
          cluster.writeAnywhere(file.path(), Clusters.RS_6_3, file.content());
        }
      }
      cluster.embedded().awaitQuiet();
      LoadDriver driver = new LoadDriver(cluster.embedded(), dataset, random);
      double saturating = driver.saturatingRate();
      driver.warmUp(saturating);
      LoadDriver.limitReads(cluster.embedded(), LoadDriver.READ_LIMIT);
      Table table =
          new Table(
              "placement",
              ">load",
              ">reads",
              ">hottest",
              ">cluster",
              ">mean ms",
              ">p50 ms",
              ">p99 ms",
              ">p99 ratio");
      List<Measurement> stock = measure(driver, saturating);
      addRows(table, "stock", stock, stock);

      int exit = cluster.balance(cluster.fs().getConf(), "-threshold", "1");
      Path log = cluster.embedded().startAuditLog();
      addRows(table, "Balancer", measure(driver, saturating), stock);

      RoundResult round =
          new OneRound(cluster.embedded(), Clock.systemUTC()).run(log, Progress.NONE);
      addRows(table, "hdfs-lbm", measure(driver, saturating), stock);

      PrintWriter out = new PrintWriter(System.out, true, UTF_8);
      out.println(
          title
              + ": the Balancer exited with "
              + exit
              + ", and hdfs-lbm made "
              + Units.count(round.outcomes().done().size(), "move"));
      table.print(out);
    }
  }

  private static List<Measurement> measure(LoadDriver driver, double saturating)
      throws IOException {
    List<Measurement> measured = new ArrayList<>();
    for (double load : LOADS) {
      measured.add(driver.measure(load * saturating, LENGTH));
    }
    return measured;
  }

  private static void addRows(
      Table table, String name, List<Measurement> measured, List<Measurement> stock) {
    for (int i = 0; i < LOADS.length; i++) {
      Measurement each = measured.get(i);
      table.add(
          name,
          percent(LOADS[i]),
          each.reads(),
          percent(each.hottestLoad()),
          percent(each.meanLoad()),
          Units.format("%.1f", each.meanMillis()),
          Units.format("%.1f", each.p50Millis()),
          Units.format("%.0f", each.p99Millis()),
          Units.format("%.2f", each.p99Millis() / stock.get(i).p99Millis()));
    }
  }

  private static String percent(double share) {
    return Units.format("%.0f%%", 100 * share);
  }
}
