package io.hdfslbm.simulate;

import com.google.common.collect.Iterables;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A first-come, first-served queue at each disk. A node whose disks are not known is one queue, as
 * fast as the usual number of disks together.
 */
final class Queues {
  /** A queue that the fixed load alone would overload keeps this share of its speed. */
  private static final double LEAST_LEFT = 0.01;

  private static final class Queue {
    final double bytesPerMilli;
    double freeAt;
    double busySince;
    double longestBusy;

    Queue(double speed, double fixed) {
      bytesPerMilli = Math.max(LEAST_LEFT * speed, speed - fixed);
    }
  }

  private final Nodes nodes;

  /** By the node's position, and then in the order of its volumes. */
  private final List<List<Queue>> queues = new ArrayList<>();

  /**
   * Takes bytes for each millisecond. A node's fixed load is spread over its disks, and takes its
   * share of their speed.
   *
   * @param speed that of a usual node
   */
  Queues(Nodes nodes, double[] fixedByNode, double speed) {
    this.nodes = nodes;
    int usual = nodes.usualDisks();
    for (NodeInfo node : nodes.all()) {
      double[] speeds = speedsOf(node, usual);
      double fixed = fixedByNode[queues.size()] / speeds.length;
      queues.add(Arrays.stream(speeds).mapToObj(own -> new Queue(speed * own, fixed)).toList());
    }
  }

  /** That of all queues of the live nodes, in usual nodes. */
  static double totalSpeed(Nodes nodes) {
    int usual = nodes.usualDisks();
    return nodes.all().stream()
        .filter(node -> !node.isDead())
        .flatMapToDouble(node -> Arrays.stream(speedsOf(node, usual)))
        .sum();
  }

  private static double[] speedsOf(NodeInfo node, int usualDisks) {
    return node.volumes().isEmpty()
        ? new double[] {node.speed()}
        : node.volumes().stream()
            .mapToDouble(volume -> node.speed() * volume.speed() / usualDisks)
            .toArray();
  }

  /** Returns when the disk will have served these bytes. */
  double serve(String node, @Nullable String volume, double millis, double bytes) {
    int position = nodes.positionOf(node);
    int disk =
        Iterables.indexOf(nodes.all().get(position).volumes(), each -> each.id().equals(volume));
    Queue queue = queues.get(position).get(Math.max(0, disk));
    if (queue.freeAt < millis) {
      queue.freeAt = millis;
      queue.busySince = millis;
    }
    queue.freeAt += bytes / queue.bytesPerMilli;
    queue.longestBusy = Math.max(queue.longestBusy, millis - queue.busySince);
    return queue.freeAt;
  }

  /** The nodes with a queue that was not empty once in so long a time, while reads kept coming. */
  long busyFor(Duration time) {
    return queues.stream()
        .filter(
            own -> own.stream().anyMatch(queue -> queue.longestBusy >= (double) time.toMillis()))
        .count();
  }
}
