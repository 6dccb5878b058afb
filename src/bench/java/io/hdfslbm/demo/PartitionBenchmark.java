package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;

import com.google.common.base.Throwables;
import io.hdfslbm.Units;
import io.hdfslbm.policy.Placements;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Writes a partition with or without the placement policy, and reads it as a columnar engine does.
 * There is no profile, and no block moves. docs/performance.md gives the method.
 */
public final class PartitionBenchmark {
  private static final int PLACEMENTS = 12;
  private static final int FILES = 30;
  private static final int FILE_BYTES = 4 * (int) MIB;
  private static final int READ_BYTES = 64 << 10;
  private static final int IN_FLIGHT = 100;

  /** So low that the DataNodes' limits bind long before two cores do. */
  private static final long READ_LIMIT = 2 * MIB;

  private static final Duration WARM_UP = Duration.ofSeconds(3);
  private static final Duration LENGTH = Duration.ofSeconds(6);

  private final LiveCluster cluster;
  private final Random random = new Random(1);
  private final List<byte[]> contents =
      IntStream.range(0, FILES).mapToObj(i -> LiveCluster.content(path(i), FILE_BYTES)).toList();

  private PartitionBenchmark(LiveCluster cluster) {
    this.cluster = cluster;
  }

  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    int exit = 1;
    try (LiveCluster cluster =
        new LiveCluster(EmbeddedCluster.configuration(), LoadDriver.DATA_NODES, LoadDriver.RACKS)) {
      new PartitionBenchmark(cluster).run();
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private void run() throws Exception {
    write(false);
    readsPerSecond(); // For the JIT compiler.
    System.out.println(Units.format("With no limit: %.0f reads a second", readsPerSecond()));
    LoadDriver.limitReads(cluster.embedded(), READ_LIMIT);

    List<Boolean> arms =
        new ArrayList<>(IntStream.range(0, 2 * PLACEMENTS).mapToObj(i -> i < PLACEMENTS).toList());
    Collections.shuffle(arms, random);
    List<Double> stock = new ArrayList<>();
    List<Double> ours = new ArrayList<>();
    for (boolean policy : arms) {
      write(policy);
      double rate = readsPerSecond();
      (policy ? ours : stock).add(rate);
      System.out.println(Units.format("  %-6s %.0f", policy ? "policy" : "stock", rate));
    }
    System.out.println("Reads a second over " + PLACEMENTS + " placements, with 95% intervals");
    System.out.println("  stock             " + Estimate.meanOf(stock).inWholeNumbers());
    System.out.println("  policy            " + Estimate.meanOf(ours).inWholeNumbers());
    System.out.println("  policy over stock " + Estimate.ratioOf(ours, stock));
  }

  private void write(boolean policy) throws IOException {
    cluster.fs().delete(LiveCluster.path("/table"), true);
    Placements.switchTo(cluster, policy);
    for (int file = 0; file < FILES; file++) {
      cluster.writeAnywhere(path(file), RS_6_3, contents.get(file));
    }
    cluster.embedded().awaitQuiet();
  }

  private double readsPerSecond() throws Exception {
    long start = System.nanoTime() + WARM_UP.toNanos();
    List<Callable<Integer>> readers =
        random
            .longs(IN_FLIGHT)
            .<Callable<Integer>>mapToObj(
                seed -> () -> scan(new Random(seed), start, start + LENGTH.toNanos()))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(IN_FLIGHT);
    try {
      double reads = 0;
      for (Future<Integer> reader : threads.invokeAll(readers)) {
        reads += reader.get();
      }
      return reads / (double) LENGTH.toSeconds();
    } finally {
      threads.shutdown();
    }
  }

  /** Each task opens a file, and reads its footer and one column chunk. */
  private int scan(Random tasks, long start, long end) throws IOException {
    int reads = 0;
    byte[] bytes = new byte[READ_BYTES];
    while (System.nanoTime() < end) {
      int file = tasks.nextInt(FILES);
      int footer = FILE_BYTES - READ_BYTES;
      try (FSDataInputStream in = cluster.fs().open(LiveCluster.path(path(file)))) {
        for (int offset : new int[] {footer, READ_BYTES * tasks.nextInt(footer / READ_BYTES)}) {
          in.readFully(offset, bytes);
          if (!Arrays.equals(
              bytes, 0, READ_BYTES, contents.get(file), offset, offset + READ_BYTES)) {
            throw new IOException(path(file) + " reads differently at " + offset);
          }
          long now = System.nanoTime();
          reads += now >= start && now < end ? 1 : 0;
        }
      }
    }
    return reads;
  }

  private static String path(int file) {
    return "/table/_temporary/0/_temporary/attempt_" + file + "/day=2/part-" + file;
  }
}
