package io.hdfslbm.counters;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the samples of a file. Past a limit it keeps every second of each node, then every
 * fourth, and so on.
 */
final class SampleThinner implements Consumer<Sample> {
  static final int MOST_KEPT = 400_000;

  private static final class Node {
    long seen;
    @Nullable Sample lastPassedOver;
  }

  private record Numbered(Sample sample, long number) {}

  private final Map<String, Node> nodes = new LinkedHashMap<>();
  private final List<Numbered> kept = new ArrayList<>();
  private long stride = 1;

  @Override
  public void accept(Sample sample) {
    Node node = nodes.computeIfAbsent(sample.node(), id -> new Node());
    node.lastPassedOver = node.seen % stride == 0 ? null : sample;
    if (node.lastPassedOver == null) {
      kept.add(new Numbered(sample, node.seen));
    }
    node.seen++;
    if (kept.size() > MOST_KEPT + nodes.size()) {
      stride *= 2;
      kept.removeIf(each -> each.number % stride != 0);
    }
  }

  /** It has kept one of so many samples. */
  long stride() {
    return stride;
  }

  /** Whether some node has two samples. */
  boolean hasAPair() {
    return nodes.values().stream().anyMatch(node -> node.seen > 1);
  }

  List<Sample> samples() {
    return Stream.concat(
            kept.stream().map(Numbered::sample),
            nodes.values().stream().flatMap(node -> Stream.ofNullable(node.lastPassedOver)))
        .toList();
  }
}
