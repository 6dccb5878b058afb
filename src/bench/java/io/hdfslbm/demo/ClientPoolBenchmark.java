package io.hdfslbm.demo;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Readers of one JVM on idle disks, with Hadoop's pool for striped reads and with the example's.
 * docs/performance.md gives the method.
 */
public final class ClientPoolBenchmark {
  static final List<Integer> POOLS =
      List.of(HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_DEFAULT, 256);

  private static final int READERS = 16;
  private static final int CELL_BYTES = 16 << 10;
  private static final Duration TURN = Duration.ofSeconds(5);

  private ClientPoolBenchmark() {}

  /** Takes the number of turns. */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    int exit = 1;
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 9, 3, READERS)) {
      EcPolicy policy = Clusters.policy("RS-6-3-16k");
      cluster.addPolicy(policy);
      // Written in turn, each file is on disks of its own.
      for (int file = 0; file < READERS; file++) {
        cluster.writeAnywhere("/" + file, policy, 6L * CELL_BYTES);
      }
      DiskQueues.on(cluster.hadoop()).charge(disk -> Duration.ofMillis(100).toNanos());
      var unused = turn(cluster, POOLS.get(1));
      ListMultimap<Integer, double[]> turns = ArrayListMultimap.create();
      for (int turn = 0; turn < Integer.parseInt(args[0]); turn++) {
        for (int threads : POOLS) {
          turns.put(threads, turn(cluster, threads));
        }
      }
      for (int percentile : List.of(50, 99)) {
        List<List<Double>> figures =
            POOLS.stream()
                .map(
                    threads ->
                        turns.get(threads).stream()
                            .map(
                                millis -> Quantiles.percentiles().index(percentile).compute(millis))
                            .toList())
                .toList();
        System.out.println(
            Units.format(
                "p%d with %s threads: %s ms and %s ms, a ratio of %s",
                percentile,
                POOLS,
                Estimate.meanOf(figures.get(0)).inWholeNumbers(),
                Estimate.meanOf(figures.get(1)).inWholeNumbers(),
                Estimate.ratioOfPairs(figures.get(0), figures.get(1))));
      }
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  /** The first client of a JVM makes the pool for good, so this resizes it. */
  private static double[] turn(LiveCluster cluster, int threads) throws Exception {
    ((ThreadPoolExecutor)
            FieldUtils.readStaticField(DFSClient.class, "STRIPED_READ_THREAD_POOL", true))
        .setMaximumPoolSize(threads);
    // The threads that are now spare end with their next read.
    long from = System.nanoTime() + Duration.ofSeconds(1).toNanos();
    List<Double> millis = Collections.synchronizedList(new ArrayList<>());
    ExecutorService readers = Executors.newFixedThreadPool(READERS);
    try {
      var unused =
          ReadLoad.resultsOf(
              IntStream.range(0, READERS)
                  .mapToObj(
                      file ->
                          readers.submit(
                              () -> {
                                for (long start = System.nanoTime();
                                    start < from + TURN.toNanos();
                                    start = System.nanoTime()) {
                                  assertThat(cluster.read("/" + file))
                                      .isEqualTo(LiveCluster.content("/" + file, 6L * CELL_BYTES));
                                  if (start > from) {
                                    millis.add((double) (System.nanoTime() - start) / 1e6);
                                  }
                                }
                                return 0.0;
                              }))
                  .toList());
    } finally {
      readers.shutdown();
    }
    return Doubles.toArray(millis);
  }
}
