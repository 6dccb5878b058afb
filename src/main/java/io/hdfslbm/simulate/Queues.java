package io.hdfslbm.simulate;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** A first-come, first-served queue at each node. A read ends with its slowest block. */
final class Queues {
  /** A node that the fixed load alone would overload keeps this share of its speed. */
  private static final double LEAST_LEFT = 0.01;

  private final double[] bytesPerMilli;
  private final double[] freeAt;
  private final DoubleStream.Builder latencies = DoubleStream.builder();
  private double arrival;
  private double end;

  /** Each node's fixed load takes its share of the node's speed. */
  Queues(double[] fixedByNode, double speed) {
    bytesPerMilli =
        Arrays.stream(fixedByNode)
            .map(fixed -> Math.max(LEAST_LEFT * speed, speed - fixed))
            .toArray();
    freeAt = new double[fixedByNode.length];
  }

  void startRead(long millis) {
    arrival = (double) millis;
    end = arrival;
  }

  void visit(int node, double bytes) {
    freeAt[node] = Math.max(freeAt[node], arrival) + bytes / bytesPerMilli[node];
    end = Math.max(end, freeAt[node]);
  }

  void endRead() {
    latencies.add(end - arrival);
  }

  /** In milliseconds. Call once. */
  double[] latencies() {
    return latencies.build().toArray();
  }
}
