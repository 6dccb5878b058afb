package io.hdfslbm.simulate;

import java.time.Duration;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A first-come, first-served queue at each node. A read ends with its slowest block. */
final class Queues {
  /** A node that the fixed load alone would overload keeps this share of its speed. */
  private static final double LEAST_LEFT = 0.01;

  private final double[] bytesPerMilli;
  private final double[] freeAt;
  private final double[] busySince;
  private final double[] longestBusy;
  private final DoubleStream.Builder latencies = DoubleStream.builder();
  private double arrival;
  private double end;

  /**
   * Takes bytes for each millisecond. Each node's fixed load takes its share of the node's speed.
   */
  Queues(double[] fixedByNode, double[] speedByNode) {
    bytesPerMilli =
        IntStream.range(0, speedByNode.length)
            .mapToDouble(
                node ->
                    Math.max(LEAST_LEFT * speedByNode[node], speedByNode[node] - fixedByNode[node]))
            .toArray();
    freeAt = new double[fixedByNode.length];
    busySince = freeAt.clone();
    longestBusy = freeAt.clone();
  }

  void startRead(long millis) {
    arrival = (double) millis;
    end = arrival;
  }

  void visit(int node, double bytes) {
    end = Math.max(end, serve(node, arrival, bytes));
  }

  void endRead() {
    latencies.add(end - arrival);
  }

  /** Returns when the node will have served these bytes. */
  double serve(int node, double millis, double bytes) {
    if (freeAt[node] < millis) {
      freeAt[node] = millis;
      busySince[node] = millis;
    }
    freeAt[node] += bytes / bytesPerMilli[node];
    longestBusy[node] = Math.max(longestBusy[node], millis - busySince[node]);
    return freeAt[node];
  }

  /** The nodes whose queue was not empty once in so long a time, while reads kept coming. */
  long busyFor(Duration time) {
    return Arrays.stream(longestBusy).filter(millis -> millis >= (double) time.toMillis()).count();
  }

  /** In milliseconds. Call once. */
  double[] latencies() {
    return latencies.build().toArray();
  }
}
