package io.hdfslbm.web;

import io.hdfslbm.Units;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.testing.Waitings;
import java.util.List;

/** What the daemon does each minute for its metrics, on 2,000 nodes of 24 disks. */
public final class QueueMetricsBenchmark {
  private QueueMetricsBenchmark() {}

  public static void main(String[] args) {
    for (int nodes : List.of(20, 200, 2000)) {
      long start = System.nanoTime();
      Waiting waiting = Waitings.of(nodes, 24, disk -> disk % 50 == 0 ? 0.9 : 0.3);
      long judged = System.nanoTime();
      String page = Metric.exposition(QueueMetrics.ofEachQueue(waiting), "ns");
      System.out.println(
          Units.format(
              "%,d nodes of 24 disks: judged in %.1f s; %,d lines of /metrics in %.0f ms",
              nodes,
              (double) (judged - start) / 1e9,
              page.lines().count(),
              (double) (System.nanoTime() - judged) / 1e6));
    }
  }
}
