package io.hdfslbm.queue;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.Window;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Chooses the best account of the cache that fits the node where reads take longest. If none does,
 * the node itself is the queue, and every read counts.
 */
record MissesChoice(Blocks blocks, Window window, MeasuredTimes times, TypicalRead read) {
  /**
   * A cache spares the most read blocks. Where they miss this often beside the usual block,
   * something else holds the reads up.
   */
  private static final double ALIKE = 0.8;

  /** Queries may use as little as this part of a table's columns. */
  private static final int MOST_REACH = 8;

  Misses best() {
    int worst =
        IntStream.range(0, times.nodes.size())
            .filter(node -> times.nodes.get(node).isEnough())
            .boxed()
            .max(Comparator.comparingDouble(node -> times.nodes.get(node).trouble()))
            .orElse(-1);
    if (worst < 0) {
      return estimatedWith(1);
    }
    List<Blocks.Load> loads =
        blocks.loads().filter(load -> blocks.sites().node(load.site()) == worst).toList();
    Misses estimated = estimatedWith(reachOn(worst, loads));
    Misses counted = new Misses(true, estimated.keptSeconds(), Map.of());
    if (loads.stream().mapToDouble(load -> load.traced().misses().total()).sum()
            >= Yardsticks.MANY_READS
        && sparesHotBlocks(counted, loads)
        && read.isPlausible(capacityOf(counted, worst, loads))) {
      return counted;
    }
    return read.isPlausible(capacityOf(estimated, worst, loads)) ? estimated : Misses.ALL;
  }

  static double shareOf(Misses misses, Sites sites, Blocks.Load load) {
    return misses.shareOf(sites.queue(load.site()).node(), load.rereads(), load.traced());
  }

  private Misses estimatedWith(double reach) {
    return new Misses(false, PageCaches.keptSeconds(blocks, window, reach), Map.of());
  }

  /**
   * Readers who use the same part of each block make a cache go further. That shows as more misses
   * than spinning disks could have served in the time.
   */
  private double reachOn(int position, List<Blocks.Load> loads) {
    NodeInfo node = blocks.nodes().all().get(position);
    int reach = 1;
    while (reach < MOST_REACH
        && node.memory() > 0
        && read.isTooQuickToSpin(
            capacityOf(
                new Misses(
                    false,
                    Map.of(node.id(), PageCaches.keptSeconds(node, loads, window, reach)),
                    Map.of()),
                position,
                loads))) {
      reach *= 2;
    }
    return reach;
  }

  private boolean sparesHotBlocks(Misses misses, List<Blocks.Load> loads) {
    return shareOf(misses, loads)
        < ALIKE
            * loads.stream()
                .filter(load -> load.block() >= 0)
                .mapToDouble(load -> shareOf(misses, blocks.sites(), load))
                .average()
                .orElse(1);
  }

  /** Roughly, the MiB/s that each of its disks can serve, if these misses took all their time. */
  private double capacityOf(Misses misses, int node, List<Blocks.Load> loads) {
    MeasuredTimes.Node measured = times.nodes.get(node);
    double diskSeconds =
        (double) blocks.sites().disksOf(node).count() * times.secondsCovered(measured);
    return shareOf(misses, loads)
        * Arrays.stream(measured.load).sum()
        / diskSeconds
        / QueueLaw.utilisation(Arrays.stream(measured.seconds).sum() / diskSeconds);
  }

  private double shareOf(Misses misses, List<Blocks.Load> loads) {
    ToDoubleFunction<Blocks.Load> size = load -> load.weight() * load.series().total();
    return loads.stream()
            .mapToDouble(load -> size.applyAsDouble(load) * shareOf(misses, blocks.sites(), load))
            .sum()
        / loads.stream().mapToDouble(size).sum();
  }
}
