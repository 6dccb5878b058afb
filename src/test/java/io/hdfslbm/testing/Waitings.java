package io.hdfslbm.testing;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.queue.Waiting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** What {@code measure} would find on a cluster whose disks are as busy as a test says. */
public final class Waitings {
  private static final double MILLIS = 14.7;

  private Waitings() {}

  /** Takes the utilisation by the number of a disk. Those of a node have adjacent numbers. */
  public static Waiting of(int nodes, int disks, IntToDoubleFunction busy) {
    List<NodeInfo> all =
        Clusters.nodes(nodes, 1).stream().map(node -> Clusters.withDisks(node, disks)).toList();
    List<Sample> samples = new ArrayList<>();
    for (int step = 1; step <= Periods.SAMPLES_OF_THE_QUEUES; step++) {
      for (int node = 0; node < nodes; node++) {
        List<Sample.Disk> own = new ArrayList<>();
        for (Volume disk : all.get(node).volumes()) {
          double share = busy.applyAsDouble(node * disks + own.size());
          long reads = Math.round(60_000 * step * share / MILLIS);
          own.add(
              new Sample.Disk(
                  disk.id(),
                  "DISK",
                  reads,
                  16 * reads,
                  MILLIS * (1 + share / 2 / (1 - share)) / 16,
                  0));
        }
        long reads = own.stream().mapToLong(Sample.Disk::opens).sum();
        long millis =
            (long)
                own.stream()
                    .mapToDouble(disk -> (double) disk.packets() * disk.millisPerPacket())
                    .sum();
        samples.add(
            new Sample(
                all.get(node).id(),
                60_000L * step,
                reads,
                reads << 20,
                16 * reads,
                millis,
                step,
                0,
                0,
                0,
                0,
                own));
      }
    }
    return Planning.measured(samples, Nodes.of(all)).waiting(Settings.defaults());
  }
}
