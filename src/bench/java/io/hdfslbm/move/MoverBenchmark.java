package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import com.google.common.math.Quantiles;
import com.google.common.util.concurrent.Futures;
import io.hdfslbm.Units;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.demo.EmbeddedCluster;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Writes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Long rounds on a real cluster with Hadoop's own heartbeats. docs/performance.md gives the method.
 */
public final class MoverBenchmark {
  private static final double BUSY = 0.9;
  private static final Duration MISS = Duration.ofMillis(15);
  private static final int PREAD = 64 << 10;

  private MoverBenchmark() {}

  /** Takes {@code balancer} or {@code large}. */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    boolean large = args[0].equals("large");
    Configuration conf = LiveCluster.forBalancer(EmbeddedCluster.configuration());
    conf.set(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, "3s");
    conf.set(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, "3s");
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, 128 * MIB);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_BALANCE_BANDWIDTHPERSEC_KEY, (large ? 100 : 10) * MIB);
    conf.unset(DFSConfigKeys.DFS_BALANCER_MAX_NO_MOVE_INTERVAL_KEY);
    conf.setInt(HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_KEY, 512);
    int exit = 1;
    try (LiveCluster cluster = new LiveCluster(conf, 8, 1)) {
      if (large) {
        besideReaders(cluster);
      } else {
        againstTheBalancer(cluster);
      }
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  /** The Balancer empties the first node, and we the second, which has as many blocks. */
  private static void againstTheBalancer(LiveCluster cluster) throws Exception {
    List<String> files = IntStream.range(0, 40).mapToObj(i -> "/f" + i).toList();
    long blockBytes = 16 * MIB;
    Writes.onFirstNodes(cluster.hadoop(), cluster.fs(), files, XOR_2_1, 2 * blockBytes);
    String first = cluster.holder(files.get(0), 0);
    String second = cluster.holder(files.get(0), 1);
    cluster.setCapacity(10 * 1024 * MIB);
    cluster.setCapacity(first, files.size() * blockBytes);

    cluster.hadoop().triggerHeartbeats();
    double theirs =
        blocksASecond(
            cluster, first, () -> cluster.balance(cluster.fs().getConf(), "-idleiterations", "1"));
    cluster.setCapacity(-1);
    List<PlannedMove> moves = new ArrayList<>();
    for (String file : files) {
      // A different target each time, as a plan would have.
      String[] used =
          moves.stream()
              .skip(Math.max(0, moves.size() - 3))
              .map(PlannedMove::to)
              .toArray(String[]::new);
      moves.add(cluster.move(file, 1, true, used));
    }
    Path plan =
        LiveCluster.savePlan(
            Files.createTempFile("plan", ".json"), null, moves.toArray(PlannedMove[]::new));
    double ours =
        blocksASecond(
            cluster,
            second,
            () -> cluster.runAsShipped("apply", plan, cluster.httpOption()).assertOk());
    Files.delete(plan);
    System.out.println(
        Units.format(
            "With a limit of 10 MiB/s, the Balancer moved %.1f MiB/s and hdfs-lbm %.1f, which is %.2f times as much.",
            theirs * 16, ours * 16, ours / theirs));
  }

  /** From the start of the command until the NameNode last saw a block leave. */
  private static double blocksASecond(LiveCluster cluster, String node, Callable<?> mover)
      throws Exception {
    int atFirst = stripedBlocksOn(cluster, node);
    int left = atFirst;
    long start = System.nanoTime();
    long last = start;
    FutureTask<?> moving = new FutureTask<>(mover);
    new Thread(moving).start();
    while (!moving.isDone()) {
      TimeUnit.MILLISECONDS.sleep(100);
      int now = stripedBlocksOn(cluster, node);
      last = now < left ? System.nanoTime() : last;
      left = now;
    }
    moving.get();
    return 1e9 * (atFirst - left) / (double) (last - start);
  }

  private static int stripedBlocksOn(LiveCluster cluster, String node) {
    return (int)
        cluster
            .dataNode(node)
            .getFSDataset()
            .getFinalizedBlocks(cluster.hadoop().getNamesystem().getBlockPoolId())
            .stream()
            .filter(block -> block.getBlockId() < 0)
            .count();
  }

  /** Ten files of two blocks of 128 MiB have their first on one node. Nothing is cached. */
  private static void besideReaders(LiveCluster cluster) throws Exception {
    List<String> files = IntStream.range(0, 10).mapToObj(i -> "/f" + i).toList();
    byte[] content = LiveCluster.content("/f", 256 * MIB);
    for (String file : files) {
      cluster.write(file, XOR_2_1, content);
    }
    DiskQueues.on(cluster.hadoop()).charge(disk -> MISS.toNanos());
    Path log = cluster.embedded().startAuditLog();
    var unused = p99(cluster, files, content, Instant.now().plusSeconds(10)::isAfter);
    cluster
        .runAsShipped("apply", LiveCluster.savePlan(log.resolveSibling("empty"), null))
        .assertOk();
    double before = p99(cluster, files, content, Instant.now().plusSeconds(100)::isAfter);
    FutureTask<Cli> round =
        new FutureTask<>(
            () ->
                cluster.runAsShipped(
                    "run", cluster.httpOption(), "--audit-log", log, "--format", "json"));
    new Thread(round).start();
    Instant start = Instant.now();
    double during = p99(cluster, files, content, now -> !round.isDone());
    System.out.println(
        Units.format(
            "%d moves of 128 MiB in %s. p99 was %.0f ms before, %.0f ms during the round (%.2f times), and %.0f ms after it.",
            round.get().assertOk().json().at("/summary/done").asInt(),
            Units.roughly(Duration.between(start, Instant.now())),
            before,
            during,
            during / before,
            p99(cluster, files, content, Instant.now().plusSeconds(20)::isAfter)));
    System.out.println(
        "The copies began after these seconds: "
            + new Journal(cluster.state(), Clusters.context(Settings.defaults()))
                .current().stream()
                    .flatMap(each -> each.entries().stream())
                    .flatMap(entry -> Stream.ofNullable(entry.started()))
                    .map(time -> Duration.between(start, time).toSeconds())
                    .sorted()
                    .toList());
  }

  private static double p99(
      LiveCluster cluster, List<String> files, byte[] content, Predicate<Instant> goesOn)
      throws Exception {
    ExecutorService readers = Executors.newCachedThreadPool();
    List<Future<Double>> reads = new ArrayList<>();
    Random random = new Random();
    // Every second read is of a first block.
    for (long due = System.nanoTime();
        goesOn.test(Instant.now());
        due += (long) (random.nextExponential() * (double) MISS.toNanos() / BUSY / 2)) {
      long start = due;
      String file = files.get(random.nextInt(files.size()));
      int offset = PREAD * random.nextInt(content.length / PREAD);
      TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
      reads.add(
          readers.submit(
              () -> {
                byte[] bytes = new byte[PREAD];
                try (FSDataInputStream in = cluster.fs().open(LiveCluster.path(file))) {
                  in.readFully(offset, bytes);
                }
                assertThat(Arrays.equals(bytes, 0, PREAD, content, offset, offset + PREAD))
                    .as("the bytes are right")
                    .isTrue();
                return (double) (System.nanoTime() - start) / 1e6;
              }));
    }
    readers.shutdown();
    return Quantiles.percentiles()
        .index(99)
        .compute(reads.stream().map(Futures::getUnchecked).toList());
  }
}
