package io.hdfslbm.web;

import com.google.common.collect.ImmutableMap;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The figures of the queues in the last few minutes. Their number is bounded on any cluster. */
final class QueueMetrics {
  /** A cluster with more disks has series only for so many of those at which readers wait. */
  static final int MOST_DISKS = 500;

  private QueueMetrics() {}

  static List<Metric> ofCluster(Waiting waiting) {
    Optional<Waiting> known =
        Optional.of(waiting).filter(each -> each.state() != Waiting.Case.UNKNOWN);
    return List.of(
        Metric.known(
            "min_wait_seconds",
            "The wait from which readers count as waiting",
            known.map(each -> each.leastMillis() / 1000)),
        Metric.known(
            "longest_wait_seconds",
            "The wait of a read at the worst queue",
            known.map(each -> each.spots().get(0).waitMillis() / 1000)),
        Metric.known(
            "waiting_queues", "The queues at which readers wait", known.map(Waiting::waiting)),
        Metric.known(
            "cluster_busy",
            "1 if the whole cluster is busy, so that no move helps",
            known.map(each -> each.state() == Waiting.Case.EVERYWHERE ? 1 : 0)));
  }

  static List<Metric> ofEachQueue(Waiting waiting) {
    List<Spot> disks = waiting.spots().stream().filter(spot -> spot.disk() != null).toList();
    return Stream.concat(
            of("datanode", List.copyOf(waiting.nodes().values())),
            of(
                "disk",
                disks.size() <= MOST_DISKS
                    ? disks
                    : disks.stream()
                        .limit(MOST_DISKS)
                        .filter(spot -> spot.waitMillis() >= waiting.leastMillis())
                        .toList()))
        .toList();
  }

  private static Stream<Metric> of(String kind, List<Spot> spots) {
    return spots.stream()
        .flatMap(
            spot -> {
              Map<String, String> labels =
                  spot.disk() == null
                      ? Map.of("datanode", spot.nodeName())
                      : ImmutableMap.of("datanode", spot.nodeName(), "disk", spot.disk());
              return Stream.of(
                  new Metric(
                      kind + "_wait_seconds",
                      "How long a read that misses the page cache waits",
                      spot.waitMillis() / 1000,
                      labels),
                  new Metric(
                      kind + "_utilisation_ratio",
                      "How busy such a read finds its disk",
                      spot.utilisation(),
                      labels),
                  new Metric(
                      kind + "_cached_ratio",
                      "The share of the reads that the page cache serves",
                      spot.cachedShare(),
                      labels));
            });
  }
}
