package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Throwables;
import com.google.common.math.Stats;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.plan.Remedy;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FsShell;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.util.ToolRunner;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Sets up each cause of waiting on real DataNodes, and does as {@code explain} advises.
 * docs/performance.md gives the method.
 */
public final class RemedyBenchmark {
  private static final int NODES = 8;
  private static final int BYTES = 64 << 10;
  private static final double MILLIS = 50;
  private static final double FULL_RATE = 1000 / MILLIS;
  private static final double BUSY = 0.88;
  private static final int FILES_OF_A_NODE = 24;
  private static final Duration STRETCH = Duration.ofSeconds(30);

  private final LiveCluster cluster;
  private final DiskQueues disks;
  private final ScheduledExecutorService arrivals = Executors.newScheduledThreadPool(1);
  private final ExecutorService readers = Executors.newCachedThreadPool();
  private final Random random = new Random(1);
  private final List<Double> latencies = Collections.synchronizedList(new ArrayList<>());
  private final List<String> options = new ArrayList<>();
  private final List<String> volumesOfFirst;
  private final Path log;

  /** These hold for the files of the first node. */
  private volatile List<String> hot;

  private volatile double shareOfReads = 1;
  private volatile double othersWork;

  private RemedyBenchmark(LiveCluster cluster) throws Exception {
    this.cluster = cluster;
    disks = DiskQueues.on(cluster.hadoop());
    disks.chargeReplicatedBlocksToo();
    cluster.fs().enableErasureCodingPolicy(XOR_2_1.name());
    try (NameNodeClient nameNode = cluster.connect()) {
      volumesOfFirst =
          nameNode.nodes().nodes().named("dn0").volumes().stream().map(Volume::id).toList();
    }
    log = cluster.embedded().startAuditLog();
  }

  /**
   * Takes the causes. With the property {@code hold}, it only sets one up, writes a hdfs-site.xml
   * for it into that folder, and keeps it up until the file is deleted.
   */
  public static void main(String[] args) {
    Logger.getRootLogger().setLevel(Level.OFF);
    Configuration conf = LiveCluster.configuration();
    conf.setInt(DFSConfigKeys.DFS_DATANODE_FILEIO_PROFILING_SAMPLING_PERCENTAGE_KEY, 100);
    int exit = 0;
    for (String cause : args) {
      try (LiveCluster cluster = new LiveCluster(new Configuration(conf), NODES, 1, 2)) {
        new RemedyBenchmark(cluster).run(Remedy.Cause.valueOf(cause));
      } catch (Exception | AssertionError e) {
        System.err.println(Throwables.getStackTraceAsString(e));
        exit = 1;
      }
    }
    System.exit(exit);
  }

  private void run(Remedy.Cause cause) throws Exception {
    setUp(cause);
    String hold = System.getProperty("hold");
    if (hold != null) {
      hold(Path.of(hold, "hdfs-site.xml"));
      return;
    }
    FutureTask<Cli> measuring = new FutureTask<>(() -> command("measure", "--for", "28s"));
    readers.execute(measuring);
    double before = meanMillis();
    JsonNode measured = measuring.get().json();
    JsonNode queue = command("explain", "--node", "dn0").json().at("/remedies/0");
    JsonNode remedy = queue.at("/remedies/0");
    follow(cause, remedy.path("advice").asText());
    Thread.sleep(3000);
    double after = meanMillis();
    System.out.println(
        Units.format(
            "%-10s measure says %s, explain says %s: a wait of %.0f ms, and then %.0f ms. A read took %.0f ms, and then %.0f ms.",
            cause,
            measured.at("/remedies/0/remedies/0/cause").asText(),
            remedy.path("cause").asText(),
            queue.path("waitMillis").asDouble(),
            remedy.path("waitMillis").asDouble(),
            before,
            after));
    arrivals.shutdownNow();
    readers.shutdown();
    var unused = readers.awaitTermination(1, TimeUnit.MINUTES);
  }

  private void setUp(Remedy.Cause cause) throws Exception {
    List<String> others = new ArrayList<>();
    for (int node = 1; node < NODES; node++) {
      others.addAll(write("/warehouse/orders/" + node + "-", node, FILES_OF_A_NODE));
    }
    hot =
        cause == Remedy.Cause.REPLICATED
            ? writeReplicated()
            : write("/warehouse/clicks/", 0, cause == Remedy.Cause.TOO_HOT ? 1 : FILES_OF_A_NODE);
    cluster.embedded().awaitQuiet();
    double ofOthers = cause == Remedy.Cause.FULL ? BUSY : 0.2;
    double ofFirst =
        switch (cause) {
          case SLOW_DISK, OTHER_LOAD -> ofOthers;
          case TOO_HOT, REPLICATED -> BUSY / 2;
          default -> BUSY;
        };
    disks.charge(
        disk ->
            (long)
                (1e6
                    * MILLIS
                    * (cause == Remedy.Cause.SLOW_DISK && disk.equals(volumesOfFirst.get(0))
                        ? BUSY / ofOthers
                        : 1)));
    othersWork = cause == Remedy.Cause.OTHER_LOAD ? BUSY - ofOthers : 0;
    if (cause == Remedy.Cause.HELD_BACK) {
      options.add("-Ddfs.lbm.exclude-path=/warehouse/clicks");
    }
    atRandom(() -> 2 * FULL_RATE * ofFirst * shareOfReads, () -> read(hot, latencies::add));
    atRandom(
        () -> 2 * FULL_RATE * ofOthers * shareOfReads * (NODES - 1),
        () -> read(others, millis -> {}));
    volumesOfFirst.forEach(
        disk -> atRandom(() -> FULL_RATE * othersWork, () -> disks.enqueue(disk)));
    // An empty round leaves a sample of the counters, as a daemon would.
    Thread.sleep(5000);
    cluster.run("apply", LiveCluster.savePlan(log.resolveSibling("empty.json"), null)).assertOk();
  }

  private void follow(Remedy.Cause cause, String advice) throws Exception {
    switch (cause) {
      case MOVABLE, HELD_BACK -> {
        options.clear();
        command("run");
      }
      case REPLICATED -> shell("-setrep", "-w", numberIn(advice, "-setrep (\\d+)"), hot.get(0));
      case TOO_HOT -> {
        cluster.fs().mkdirs(LiveCluster.path("/copies"));
        cluster
            .fs()
            .setErasureCodingPolicy(
                LiveCluster.path("/copies"),
                SystemErasureCodingPolicies.getReplicationPolicy().getName());
        shell(
            "-D",
            "dfs.replication=" + numberIn(advice, "replication=(\\d+)"),
            "-cp",
            hot.get(0),
            "/copies");
        hot = List.of("/copies/0");
      }
      case SLOW_DISK -> disks.charge(disk -> (long) (1e6 * MILLIS));
      case OTHER_LOAD -> othersWork = 0;
      case FULL -> shareOfReads = 1 - Integer.parseInt(numberIn(advice, "(\\d+)% fewer")) / 100.0;
      default -> throw new IllegalArgumentException("There is no trial of " + cause);
    }
  }

  private void hold(Path file) throws Exception {
    Configuration site = new Configuration(false);
    site.set("fs.defaultFS", cluster.hadoop().getURI().toString());
    site.set(Keys.AUDIT_LOG.key(), log.toString());
    Stream.concat(options.stream(), Stream.of(cluster.httpOption()))
        .forEach(
            option ->
                site.set(
                    option.substring(2, option.indexOf('=')),
                    option.substring(option.indexOf('=') + 1)));
    try (OutputStream out = Files.newOutputStream(file)) {
      site.writeXml(out);
    }
    while (Files.exists(file)) {
      Thread.sleep(1000);
    }
  }

  private List<String> write(String prefix, int node, int files) throws IOException {
    List<String> paths = IntStream.range(0, files).mapToObj(file -> prefix + file).toList();
    for (String path : paths) {
      Writes.withoutRebuilds(
          cluster.hadoop(),
          path,
          () ->
              cluster
                  .embedded()
                  .write(
                      path,
                      XOR_2_1.name(),
                      new byte[BYTES],
                      List.of(node, (node + 1) % NODES, (node + 2) % NODES)));
    }
    return paths;
  }

  private List<String> writeReplicated() throws IOException {

    try (OutputStream out =
        cluster
            .fs()
            .createFile(LiveCluster.path("/apps/lookup.db"))
            .recursive()
            .replication((short) 1)
            .favoredNodes(
                new InetSocketAddress[] {cluster.hadoop().getDataNodes().get(0).getXferAddress()})
            .build()) {
      out.write(new byte[BYTES]);
    }
    return List.of("/apps/lookup.db");
  }

  /** Takes the times a second. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private void atRandom(DoubleSupplier rate, Runnable work) {
    if (rate.getAsDouble() > 0) {
      arrivals.schedule(
          () -> {
            atRandom(rate, work);
            readers.execute(work);
          },
          (long) (1e9 * random.nextExponential() / rate.getAsDouble()),
          TimeUnit.NANOSECONDS);
    }
  }

  private void read(List<String> paths, DoubleConsumer millis) {
    long start = System.nanoTime();
    try {
      assertThat(cluster.read(paths.get(random.nextInt(paths.size())))).hasSize(BYTES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    millis.accept((double) (System.nanoTime() - start) / 1e6);
  }

  private double meanMillis() throws InterruptedException {
    latencies.clear();
    Thread.sleep(STRETCH.toMillis());
    return Stats.meanOf(List.copyOf(latencies));
  }

  @CanIgnoreReturnValue
  private Cli command(String name, Object... more) {
    return cluster
        .runBriskly(
            name,
            Stream.of(
                    List.of(
                        LiveCluster.BY_WAITING,
                        "-Ddfs.lbm.audit-log=" + log,
                        "-Ddfs.lbm.slot=1s",
                        "-Ddfs.lbm.window=35s",
                        "--format",
                        "json"),
                    options,
                    List.of(more))
                .flatMap(List::stream)
                .toArray())
        .assertOk();
  }

  private void shell(String... words) throws Exception {
    assertThat(ToolRunner.run(new Configuration(cluster.fs().getConf()), new FsShell(), words))
        .isZero();
  }

  private static String numberIn(String advice, String pattern) {
    return Pattern.compile(pattern)
        .matcher(advice)
        .results()
        .findFirst()
        .orElseThrow(() -> new IllegalStateException(advice))
        .group(1);
  }
}
