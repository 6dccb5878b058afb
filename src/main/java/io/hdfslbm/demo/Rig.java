package io.hdfslbm.demo;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.io.erasurecode.ECSchema;

/**
 * A small copy of a cluster of real servers, on which a quarter of the DataNodes store over three
 * times as much as the others. Its files are full stripes, and are read with Zipf popularity.
 * Blocks and caches are small and disks are slow, so that the disks fill long before two cores do.
 */
final class Rig implements AutoCloseable {
  static final int DATA_NODES = 16;
  static final int RACKS = 4;
  static final int DISKS = 2;
  static final int FILES = 300;
  static final int CACHED_BLOCKS = 20;
  static final Duration MISS = Duration.ofMillis(45);

  private static final int CELL_BYTES = 64 << 10;
  private static final ErasureCodingPolicy POLICY =
      new ErasureCodingPolicy(new ECSchema("rs", 3, 2), CELL_BYTES);

  /**
   * The first node of each rack is this many times as likely to be picked, which gives it about
   * three and a half times the blocks.
   */
  private static final double DENSE = 4.5;

  private static final int WRITERS = 8;
  private static final int REHEARSED_READS = 50_000;

  private final EmbeddedCluster cluster;
  private final DiskQueues disks;
  private final HostMemory memory;
  private final Dataset dataset;
  private final Random random;

  /** The cluster must have so many nodes, racks and disks. */
  Rig(EmbeddedCluster cluster, Random random) throws IOException {
    this.cluster = cluster;
    this.random = random;
    dataset =
        new Dataset(
            Collections.nCopies(FILES, POLICY.getNumDataUnits() * CELL_BYTES / 1024), 1, random);
    cluster.fs().addErasureCodingPolicies(new ErasureCodingPolicy[] {POLICY});
    cluster.fs().enableErasureCodingPolicy(POLICY.getName());
    disks = DiskQueues.on(cluster.hadoop());
    // Other programs are taken to use the other half.
    memory = new HostMemory(2L * CACHED_BLOCKS * CELL_BYTES);
  }

  static Configuration configuration() {
    Configuration conf = EmbeddedCluster.configuration();
    // The readers stand for many JVMs, each of which would have a pool of its own.
    conf.setInt(HdfsClientConfigKeys.StripedRead.THREADPOOL_SIZE_KEY, 512);
    return conf;
  }

  Dataset dataset() {
    return dataset;
  }

  DiskQueues disks() {
    return disks;
  }

  /**
   * The files are written in a random order, or round robin would put the hottest blocks on
   * different disks.
   */
  void write() throws IOException {
    List<Dataset.File> files = new ArrayList<>(dataset.files());
    Collections.shuffle(files, random);
    List<Callable<Double>> writes = new ArrayList<>();
    for (Dataset.File file : files) {
      List<Integer> holders = holders();
      writes.add(
          () -> {
            cluster.write(file.path(), POLICY.getName(), file.content(), holders);
            return 0.0;
          });
    }
    ExecutorService writers = Executors.newFixedThreadPool(WRITERS);
    try {
      var unused = ReadLoad.resultsOf(writes.stream().map(writers::submit).toList());
    } finally {
      writers.shutdownNow();
    }
    cluster.awaitQuiet();
  }

  /** Evenly over the racks, as stock HDFS places a group. */
  private List<Integer> holders() {
    Set<Integer> holders = new LinkedHashSet<>();
    int rack = random.nextInt(RACKS);
    int others = DATA_NODES / RACKS - 1;
    while (holders.size() < POLICY.getNumDataUnits() + POLICY.getNumParityUnits()) {
      int place = random.nextDouble() * (DENSE + others) < DENSE ? 0 : 1 + random.nextInt(others);
      if (holders.add(rack + RACKS * place)) {
        rack = (rack + 1) % RACKS;
      }
    }
    List<Integer> byIndex = new ArrayList<>(holders);
    Collections.shuffle(byIndex, random);
    return byIndex;
  }

  /**
   * Fills the caches and slows the disks. Returns the reads a second that would keep the busiest
   * disk always busy.
   */
  double start() throws IOException {
    Map<String, List<Runnable>> readsByPath = new HashMap<>();
    for (String path : dataset.paths()) {
      LocatedStripedBlock group =
          (LocatedStripedBlock)
              cluster.fs().getClient().getLocatedFileInfo(path, false).getLocatedBlocks().get(0);
      readsByPath.put(
          path,
          IntStream.range(0, group.getBlockIndices().length)
              .filter(i -> group.getBlockIndices()[i] < POLICY.getNumDataUnits())
              .<Runnable>mapToObj(
                  i ->
                      () ->
                          disks.read(
                              group.getLocations()[i].getDatanodeUuid(),
                              group.getStorageIDs()[i],
                              group.getBlock().getBlockId() + group.getBlockIndices()[i]))
              .toList());
    }
    disks.cache(CACHED_BLOCKS);
    disks.takeTally();
    for (int read = 0; read < REHEARSED_READS; read++) {
      requireNonNull(readsByPath.get(dataset.fileAt(random.nextDouble()).path()))
          .forEach(Runnable::run);
    }
    disks.charge(disk -> MISS.toNanos());
    return 1e9 * REHEARSED_READS / (double) MISS.toNanos() / disks.takeTally().ofBusiest();
  }

  /** The disks take no time from here on. */
  void stop() {
    disks.charge(disk -> 0);
  }

  /** Reads at this rate until the condition holds, which is told how long that has gone on. */
  Measurement measure(double readsPerSecond, Predicate<Duration> isOver) throws IOException {
    disks.takeTally();
    double[] millis = ReadLoad.until(isOver, dataset, readsPerSecond, random, cluster.fs());
    DiskQueues.Tally tally = disks.takeTally();
    double busyForAMiss = MISS.toMillis() / 1000.0 * readsPerSecond / millis.length;
    return Measurement.of(
        millis,
        busyForAMiss * tally.ofBusiest(),
        busyForAMiss * tally.misses().size() / (DATA_NODES * DISKS),
        tally.cachedShare());
  }

  Measurement measure(double readsPerSecond, Duration length) throws IOException {
    return measure(readsPerSecond, passed -> passed.compareTo(length) >= 0);
  }

  @Override
  public void close() {
    memory.close();
  }
}
