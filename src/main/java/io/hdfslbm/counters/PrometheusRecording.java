package io.hdfslbm.counters;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.counters.PrometheusRange.Points;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Joins Prometheus's series into samples. Sites put a node's name in any label, so the labels that
 * name most of the cluster's nodes count.
 */
record PrometheusRecording(Path file, List<Points> series, Progress progress) implements Recording {
  @Override
  public List<Sample> asWritten() {
    return List.of();
  }

  @Override
  public List<Sample> named(Naming naming) {
    SetMultimap<String, String> values = TreeMultimap.create();
    series.forEach(each -> each.labels().forEach(values::put));
    values.removeAll(PrometheusRange.NAME);
    Map<String, Map<String, String>> ids =
        Maps.toMap(values.keySet(), label -> naming.idsOf(values.get(label)));
    // The labels that match equally many nodes stand together, and those that match most come
    // first.
    Collection<List<String>> ranks =
        ids.entrySet().stream()
            .filter(label -> !label.getValue().isEmpty())
            .collect(
                Collectors.groupingBy(
                    label -> -Set.copyOf(label.getValue().values()).size(),
                    TreeMap::new,
                    Collectors.mapping(Map.Entry::getKey, Collectors.toList())))
            .values();
    if (ranks.isEmpty()) {
      throw unusable(
          "no label has this cluster's DataNodes by their hosts or their UUIDs"
              + (values.isEmpty() ? "" : "; it has " + String.join(", ", values.keySet())));
    }
    SampleThinner samples = new SampleThinner();
    int incomplete = 0;
    for (Map.Entry<String, List<Points>> node :
        series.stream()
            .collect(
                Collectors.groupingBy(
                    each -> nodeOf(each, ranks, ids), TreeMap::new, Collectors.toList()))
            .entrySet()) {
      incomplete += join(node.getKey(), node.getValue(), samples);
    }
    return CountersCsv.finish(file, samples, incomplete, progress);
  }

  /** A series is of another cluster if one of its best labels says so, and then keeps that name. */
  private String nodeOf(
      Points points, Collection<List<String>> ranks, Map<String, Map<String, String>> ids) {
    Map<String, String> best =
        ranks.stream()
            .map(labels -> Maps.filterKeys(new TreeMap<>(points.labels()), labels::contains))
            .filter(labels -> !labels.isEmpty())
            .findFirst()
            .orElse(new TreeMap<>());
    Set<String> nodes = new HashSet<>();
    for (Map.Entry<String, String> label : best.entrySet()) {
      String id = requireNonNull(ids.get(label.getKey())).get(label.getValue());
      if (id == null) {
        return label.getValue();
      }
      nodes.add(id);
    }
    if (nodes.size() > 1) {
      throw unusable(
          "the labels "
              + best
              + " name different DataNodes; drop the one that is not the series' own");
    }
    return nodes.isEmpty()
        ? Maps.filterKeys(
                new TreeMap<>(points.labels()), label -> !label.equals(PrometheusRange.NAME))
            .toString()
        : nodes.iterator().next();
  }

  /** Returns how many samples it left out for a missing total. */
  private int join(String node, List<Points> own, Consumer<Sample> samples) {
    List<String> needed =
        Sample.TOTALS.stream()
            .filter(
                total ->
                    !total.equals(Sample.PACKETS)
                        || own.stream().anyMatch(each -> each.total().equals(total)))
            .toList();
    int incomplete = 0;
    for (Map.Entry<Long, Map<String, Figure>> time : byTime(node, own).entrySet()) {
      Map<String, Figure> figures = time.getValue();
      if (figures.keySet().containsAll(needed)) {
        samples.accept(
            Sample.of(
                node,
                time.getKey(),
                total -> Optional.ofNullable(figures.get(total)).map(Figure::value).orElse(0L),
                0,
                0));
      } else {
        incomplete++;
      }
    }
    return incomplete;
  }

  private record Figure(long value, Points source) {}

  /** A node may have several series of a total, as after a change of labels, if they agree. */
  private SortedMap<Long, Map<String, Figure>> byTime(String node, List<Points> own) {
    SortedMap<Long, Map<String, Figure>> byTime = new TreeMap<>();
    for (Points each : own) {
      for (int i = 0; i < each.timesAndValues().length(); i += 2) {
        Figure figure = new Figure(each.timesAndValues().get(i + 1), each);
        Figure other =
            byTime
                .computeIfAbsent(each.timesAndValues().get(i), time -> new HashMap<>())
                .put(each.total(), figure);
        if (other != null && other.value != figure.value) {
          throw conflict(node, other.source, each);
        }
      }
    }
    return byTime;
  }

  private LbmException conflict(String node, Points one, Points other) {
    String differences =
        Sets.symmetricDifference(one.labels().entrySet(), other.labels().entrySet()).stream()
            .map(Map.Entry::getKey)
            .distinct()
            .sorted()
            .map(
                label ->
                    Units.format(
                        "%s (\"%s\" and \"%s\")",
                        label,
                        one.labels().getOrDefault(label, ""),
                        other.labels().getOrDefault(label, "")))
            .collect(Collectors.joining(" and "));
    return unusable(
        Units.format(
            "it has two series of %s for %s with different values%s",
            one.total(),
            one.labels().getOrDefault("instance", node),
            differences.isEmpty()
                ? ""
                : "; they differ in " + differences + ", so query for one of them"));
  }

  private LbmException unusable(String problem) {
    return CountersCsv.KIND.unusable(file, problem);
  }
}
