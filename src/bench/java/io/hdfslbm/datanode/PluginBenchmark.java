package io.hdfslbm.datanode;

import static io.hdfslbm.testing.Clusters.MIB;

import com.google.common.base.Stopwatch;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.demo.EmbeddedCluster;
import io.hdfslbm.demo.Estimate;
import io.hdfslbm.evidence.PluginCounts;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.sampling.JmxSampler;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.varia.NullAppender;

/** What the plugin costs a DataNode, and how long a sweep of a thousand takes. */
public final class PluginBenchmark {
  private static final int TURNS = 180;
  private static final int READS_OF_A_TURN = 2500;
  private static final int NODES = 1000;

  private PluginBenchmark() {}

  /** Takes {@code cpu}, {@code memory} or {@code sweep}. */
  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "cpu" -> cpu();
      case "memory" -> memory();
      default -> sweep();
    }
    System.exit(0);
  }

  /** One DataNode takes turns with and without it. The reader's own thread does not count. */
  private static void cpu() throws Exception {
    Logger.getLogger(TraceTap.LOGGER).setLevel(Level.INFO);
    Logger.getLogger(TraceTap.LOGGER).setAdditivity(false);
    Logger.getLogger(TraceTap.LOGGER).addAppender(new NullAppender());
    try (LiveCluster cluster = new LiveCluster(EmbeddedCluster.configuration(), 1, 1)) {
      try (OutputStream out = cluster.fs().create(LiveCluster.path("/f"), (short) 1)) {
        out.write(LiveCluster.content("/f", 64 * MIB));
      }
      List<Double> with = new ArrayList<>();
      List<Double> without = new ArrayList<>();
      try (FSDataInputStream in = cluster.fs().open(LiveCluster.path("/f"))) {
        for (int turn = 0; turn < 2 * TURNS; turn++) {
          boolean plugged = (turn + 1) % 4 < 2;
          try (LbmDataNodePlugin plugin = new LbmDataNodePlugin()) {
            if (plugged) {
              plugin.start(cluster.hadoop().getDataNodes().get(0));
            }
            (plugged ? with : without).add(microsPerRead(in, new Random(turn)));
          }
        }
      }
      with.subList(0, TURNS / 3).clear();
      without.subList(0, TURNS / 3).clear();
      System.out.println(
          Units.format(
              "microseconds of CPU for a read of 4 KiB: %s without the plugin, %s with it, ratio %s",
              Estimate.meanOf(without),
              Estimate.meanOf(with),
              Estimate.ratioOfPairs(with, without)));
    }
  }

  private static double microsPerRead(FSDataInputStream in, Random random) throws IOException {
    byte[] buffer = new byte[4096];
    long start = nanosOfOtherThreads();
    for (int i = 0; i < READS_OF_A_TURN; i++) {
      in.readFully(4096L * random.nextInt(16_384), buffer);
    }
    return (double) (nanosOfOtherThreads() - start) / 1000 / READS_OF_A_TURN;
  }

  private static long nanosOfOtherThreads() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos()
        - ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }

  /** Every slot of a week is full, and so are the open slot and the queue. */
  private static void memory() throws Exception {
    long before = heapInUse();
    FakePlugin plugin = new FakePlugin("dn");
    long block = 0;
    for (double left = Duration.ofDays(7).toMillis();
        left > 1000;
        left -= Math.max(1000, left / 100)) {
      for (int i = 0; i < 1200; i++) {
        plugin.read(16 * block++ + i % 12, 4096);
      }
      plugin.pass((long) Math.max(1000, left / 100));
    }
    for (int i = 0; i < 4000 + ReadCounter.MOST_WAITING; i++) {
      plugin.read(16 * block++, 4096);
      if (i == 4000) {
        plugin.pass(0);
      }
    }
    long held = heapInUse() - before;
    System.out.println(
        Units.format(
            "%,d distinct blocks read on %d disks: %s held",
            block, plugin.counter.disks().size(), Units.bytes(held)));
  }

  private static long heapInUse() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** Each node has had 500 blocks read in every slot of two hours, the worst case for an answer. */
  private static void sweep() throws Exception {
    FakePlugin plugin = new FakePlugin(StandInPages.NODE);
    for (int second = 0; second < 7200; second++) {
      IntStream.range(0, 500).forEach(block -> plugin.read(block, 65_536L + block));
      plugin.pass(1000);
    }
    System.out.println(
        "an answer for 512 blocks has "
            + Units.bytes(plugin.attribute(ReadsBean.blocks(512, 7200, null)).length()));
    try (StandInPages pages = new StandInPages(plugin);
        JmxSampler sampler = JmxSampler.of(new Configuration(false), Clock.systemUTC())) {
      List<DatanodeInfo> nodes = pages.nodes(NODES);
      Stopwatch watch = Stopwatch.createStarted();
      int samples = sampler.sweep(nodes, StandInPages.describe(nodes)).samples().size();
      System.out.println(
          Units.format(
              "counters of %,d nodes and %,d plugins found in %s",
              samples, sampler.plugins().releases().size(), watch));
      watch.reset().start();
      List<BlockCounts> counts =
          sampler.plugins().blockCounts(Duration.ofHours(2), null, Progress.NONE);
      System.out.println(
          Units.format("counts of %,d nodes in %s; each deadline is 20 s", counts.size(), watch));
      watch.reset().start();
      Demand demand =
          PluginCounts.of(
              Demand.ofNoLog(Instant.now(), Duration.ofSeconds(10)),
              counts,
              Duration.ofHours(2),
              true);
      System.out.println(
          Units.format(
              "%,d blocks and remainders in %d slots in %s; %s of heap in use",
              demand.traffic().size(), demand.window().slots(), watch, Units.bytes(heapInUse())));
    }
  }
}
