package io.hdfslbm.demo;

import com.google.common.base.Throwables;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.math.Quantiles;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * One round on a real cluster whose nodes are even, and whose disks each have a queue.
 * docs/performance.md gives the method.
 */
public final class LiveDiskBenchmark {
  private static final int NODES = 10;
  private static final int DISKS = 12;
  private static final int FILES = 200;
  private static final double SKEW = 0.45;
  private static final double READS_PER_SECOND = 350;
  private static final double NEAR_LIMIT = 0.95;
  private static final double EVEN_NODES = 1.3;
  private static final Duration STRETCH = Duration.ofSeconds(25);

  /** Small cells, so that the disks' queues fill long before two cores do. */
  private static final EcPolicy POLICY = Clusters.policy("RS-3-2-64k");

  private enum Arm {
    BY_DISKS,
    BY_NODES,
    SLOW_DISK,
    SLOW_DISK_BY_NODES
  }

  private final LiveCluster cluster;
  private final DiskQueues queues;
  private final Path folder = Files.createTempDirectory("disks");
  private final Random random = new Random(1);
  private final Dataset dataset = new Dataset(Collections.nCopies(FILES, 3 * 64), SKEW, random);

  private LiveDiskBenchmark(LiveCluster cluster) throws Exception {
    this.cluster = cluster;
    queues = DiskQueues.on(cluster.hadoop());
    cluster.addPolicy(POLICY);
    cluster.fs().enableErasureCodingPolicy(POLICY.name());
  }

  /** Takes the number of placements for each arm, and then the arms if not all are wanted. */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    Configuration conf = LiveCluster.configuration();
    conf.setInt(DFSConfigKeys.DFS_DATANODE_FILEIO_PROFILING_SAMPLING_PERCENTAGE_KEY, 25);

    // The readers stand for many clients, each of which would have a pool of its own.
    conf.setInt(HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_KEY, 512);
    int exit = 1;
    try (LiveCluster cluster = new LiveCluster(conf, NODES, 5, DISKS)) {
      List<Arm> arms = Arrays.stream(args).skip(1).map(Arm::valueOf).toList();
      new LiveDiskBenchmark(cluster)
          .run(Integer.parseInt(args[0]), arms.isEmpty() ? List.of(Arm.values()) : arms);
      exit = 0;
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private void run(int placements, List<Arm> arms) throws Exception {
    place();
    read(STRETCH, 0); // For the JIT compiler.
    ListMultimap<Arm, Double> before = ArrayListMultimap.create();
    ListMultimap<Arm, Double> after = ArrayListMultimap.create();
    for (int turn = 0; turn < placements; turn++) {
      for (Arm arm : arms) {
        place();
        double[] p99 = trial(arm);
        before.put(arm, p99[0]);
        after.put(arm, p99[1]);
      }
    }
    System.out.println(
        "p99 after over p99 before, over " + placements + " placements, with 95% intervals");
    for (Arm arm : arms) {
      System.out.println(
          Units.format("  %-18s %s", arm, Estimate.ratioOfPairs(after.get(arm), before.get(arm))));
    }
    FileUtil.fullyDelete(folder.toFile());
  }

  /** Stock HDFS places the files, again and again until its nodes are even. */
  private void place() throws IOException {
    do {
      for (FileStatus old : cluster.fs().listStatus(LiveCluster.path("/"))) {
        cluster.fs().delete(old.getPath(), true);
      }
      // In the order of popularity, round robin would put the hottest blocks on different disks.
      List<Dataset.File> files = new ArrayList<>(dataset.files());
      Collections.shuffle(files, random);
      Lists.partition(files, FILES / 4).parallelStream().forEach(part -> part.forEach(this::write));
      cluster.embedded().awaitQuiet();
    } while (overMean(InternalBlock::node, NODES) > EVEN_NODES);
  }

  private void write(Dataset.File file) {
    try (OutputStream out =
        cluster
            .fs()
            .createFile(LiveCluster.path(file.path()))
            .recursive()
            .ecPolicyName(POLICY.name())
            .ignoreClientLocality()
            .build()) {
      out.write(file.content());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns p99 before and after. Both stretches have the same reads at the same times. */
  private double[] trial(Arm arm) throws Exception {
    StripeState stripes = cluster.stripes(dataset.paths());
    Map<String, Double> shares = sharesBy(InternalBlock::volume);
    List<String> disks =
        shares.keySet().stream().sorted(Comparator.comparing(shares::get)).toList();
    String slow =
        arm == Arm.SLOW_DISK || arm == Arm.SLOW_DISK_BY_NODES ? disks.get(disks.size() / 2) : "";
    ToLongFunction<String> slowness = volume -> volume.equals(slow) ? 4 : 1;
    double busiest =
        disks.stream()
            .mapToDouble(disk -> shares.get(disk) * (double) slowness.applyAsLong(disk))
            .max()
            .orElseThrow();
    long nanos = (long) (1e9 * NEAR_LIMIT / (READS_PER_SECOND * busiest));
    queues.charge(volume -> nanos * slowness.applyAsLong(volume));
    String layout =
        Units.format(
            "node %.2f, disk %.2f",
            overMean(InternalBlock::node, NODES), overMean(InternalBlock::volume, NODES * DISKS));

    Path log = cluster.embedded().startAuditLog();
    if (arm == Arm.BY_DISKS) {
      // An empty round leaves a sample of the counters, as the last run from cron would have.
      cluster.run("apply", LiveCluster.savePlan(folder.resolve("empty.json"), null)).assertOk();
    }
    long seed = random.nextLong();

    double before = arm == Arm.SLOW_DISK ? readBesideDaemon(log, seed) : read(STRETCH, seed);
    if (arm == Arm.BY_DISKS) {
      cluster.runAsShipped("run", "--audit-log", log, "--slot", "1s").assertOk();
    } else if (arm != Arm.SLOW_DISK) {
      moveByNodes(log);
    }
    double after = read(STRETCH, seed);

    queues.charge(volume -> 0);
    cluster.awaitUnharmed(stripes, dataset.paths());
    System.out.println(
        Units.format(
            "%-18s over the mean: %s; %d moves; disk then %.2f%s; p99 %,.0f ms, then %,.0f ms",
            arm,
            layout,
            cluster.run("status", "--format", "json").json().at("/rounds/0/done").asInt(),
            overMean(InternalBlock::volume, NODES * DISKS),
            slow.isEmpty()
                ? ""
                : Units.format(
                    "; the slow disk kept %.0f%%",
                    100
                        * sharesBy(InternalBlock::volume).getOrDefault(slow, 0.0)
                        / shares.get(slow)),
            before,
            after));
    return new double[] {before, after};
  }

  /** The daemon moves nothing until it has counters, which takes longer than the first stretch. */
  private double readBesideDaemon(Path log, long seed) throws Exception {
    FutureTask<Double> first = new FutureTask<>(() -> read(STRETCH, seed));
    new Thread(first).start();
    TimeUnit.SECONDS.sleep(8);
    try (RunningDaemon daemon =
        RunningDaemon.withDefaults(
            "-fs",
            cluster.hadoop().getURI(),
            "--audit-log",
            log,
            "--slot",
            "1s",
            "--http-address",
            "127.0.0.1:0",
            "-Ddfs.lbm.quick-rounds=false")) {
      double p99 = first.get();
      for (int stretch = 0; !daemon.log().contains("Round 1:") && stretch < 30; stretch++) {
        read(Duration.ofSeconds(5), random.nextLong());
      }
      daemon.awaitLog("Round 1:");

      return p99;
    }
  }

  /** The same planner, on a snapshot that has no volumes. */
  private void moveByNodes(Path log) {
    Path snapshot = folder.resolve("snapshot");
    Path plan = folder.resolve("plan");
    cluster.run("snapshot", "--audit-log", log, "--out", snapshot).assertOk();
    Cluster layout = SnapshotFile.read(snapshot);
    SnapshotFile.write(
        snapshot, layout.on(layout.nodes().with(node -> node.withVolumes(List.of()))));
    Cli.run("plan", "--audit-log", log, "--slot", "1s", "--snapshot", snapshot, "--out", plan)
        .assertOk();
    cluster.run("apply", plan).assertOk();
  }

  @CanIgnoreReturnValue
  private double read(Duration length, long seed) throws IOException {
    return Quantiles.percentiles()
        .index(99)
        .compute(
            ReadLoad.during(length, dataset, READS_PER_SECOND, new Random(seed), cluster.fs()));
  }

  private double overMean(Function<InternalBlock, String> queue, int count) throws IOException {
    return Collections.max(sharesBy(queue).values()) * count / POLICY.dataUnits();
  }

  /** The share of the reads of files that visits each. */
  private Map<String, Double> sharesBy(Function<InternalBlock, String> queue) throws IOException {
    Map<String, Double> shares = new HashMap<>();
    try (NameNodeClient nameNode = cluster.connect()) {
      for (Dataset.File file : dataset.files()) {
        nameNode.files().find(file.path()).orElseThrow().toFile().groups().get(0).blocks().stream()
            .filter(block -> block.index() < POLICY.dataUnits())
            .forEach(block -> shares.merge(queue.apply(block), file.share(), Double::sum));
      }
    }
    return shares;
  }
}
