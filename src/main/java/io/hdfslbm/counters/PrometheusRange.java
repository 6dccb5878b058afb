package io.hdfslbm.counters;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Sets;
import com.google.common.collect.Table;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.io.CsvReader;
import io.hdfslbm.io.JsonFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Reads the answers of Prometheus's {@code query_range}, one or several in a row. Exporters name
 * Hadoop's totals with any prefix, case and separators.
 */
final class PrometheusRange {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final List<String> TOTALS =
      List.of(
          Sample.READS,
          Sample.BYTES,
          Sample.PACKETS,
          Sample.READ_MILLIS,
          Sample.CLIENT_NANOS,
          Sample.FILE_NANOS);

  /** The labels that may name a series' node, the most exact first. */
  private static final List<String> NODE_LABELS =
      List.of("datanodeuuid", "uuid", "hostname", "host", "exportedinstance", "instance", "node");

  private record Points(
      String node, Map<String, String> labels, ImmutableLongArray timesAndValues) {}

  private final Path file;

  /** By the exporter's prefix, and Hadoop's name for the total. */
  private final Table<String, String, List<Points>> series = HashBasedTable.create();

  private long points;

  private PrometheusRange(Path file) {
    this.file = file;
  }

  /** Returns how many samples it left out for a missing total. */
  static int read(Path file, InputStream text, Consumer<Sample> samples) throws IOException {
    PrometheusRange range = new PrometheusRange(file);
    try (JsonParser json = JSON.createParser(text)) {
      range.scan(json);
    } catch (JsonProcessingException e) {
      throw range.unusable("it is not whole JSON").causedBy(e);
    }
    return range.join(samples);
  }

  private void scan(JsonParser json) throws IOException {
    Map<String, String> labels = new HashMap<>();
    ImmutableLongArray values = ImmutableLongArray.of();
    for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
      String name = Strings.nullToEmpty(json.currentName());
      if (token == JsonToken.VALUE_STRING
          && name.equals("resultType")
          && !json.getText().equals("matrix")) {
        throw unusable("it is Prometheus's answer for one moment, and not for a range");
      } else if (token == JsonToken.VALUE_STRING && name.equals("error")) {
        throw unusable(
            "it is an error of Prometheus: " + Ascii.truncate(json.getText(), 100, "..."));
      } else if (token == JsonToken.START_OBJECT && name.equals("metric")) {
        while (json.nextValue() != JsonToken.END_OBJECT) {
          labels.put(
              CsvReader.lettersOf(json.currentName().replace("__name__", "metric")),
              json.getText());
          json.skipChildren();
        }
      } else if (token == JsonToken.START_ARRAY && name.equals("values")) {
        values = pointsOf(json);
      } else if (token == JsonToken.END_OBJECT) {
        add(labels, values);
        labels.clear();
        values = ImmutableLongArray.of();
      }
    }
  }

  private ImmutableLongArray pointsOf(JsonParser json) throws IOException {
    ImmutableLongArray.Builder all = ImmutableLongArray.builder();
    while (json.nextToken() == JsonToken.START_ARRAY) {
      double seconds = nextNumber(json);
      double value = nextNumber(json);
      if (!(seconds >= 0 && seconds < 1e11) || json.nextToken() != JsonToken.END_ARRAY) {
        throw unusable("a point is not a time in seconds and a value");
      }
      if (++points > (long) TOTALS.size() * CountersCsv.MAX_ROWS) {
        throw unusable(Units.format("it passes the limit of %,d samples", CountersCsv.MAX_ROWS));
      }
      if (value >= 0 && value < 1e18) {
        all.add(Math.round(1000 * seconds)).add(Math.round(value));
      }
    }
    return all.build().trimmed();
  }

  private static double nextNumber(JsonParser json) throws IOException {
    json.nextToken();
    return json.getTextLength() > JsonFormat.MAX_DIGITS
        ? Double.NaN
        : Objects.requireNonNullElse(Doubles.tryParse(json.getText()), Double.NaN);
  }

  private void add(Map<String, String> labels, ImmutableLongArray values) {
    if (values.isEmpty()) {
      return;
    }
    String metric = labels.get("metric");
    if (metric == null) {
      throw unusable("its series have no metric's name, as after rate() or sum()");
    }
    String name = CsvReader.lettersOf(metric).replaceFirst("total$", "");
    for (String total : TOTALS) {
      if (name.endsWith(CsvReader.lettersOf(total))) {
        String node =
            NODE_LABELS.stream()
                .map(labels::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(
                    () -> unusable("a series has no label for its DataNode, such as instance"));
        series
            .row(name.substring(0, name.length() - total.length()))
            .computeIfAbsent(total, key -> new ArrayList<>())
            .add(new Points(node, Map.copyOf(labels), values));
      }
    }
  }

  /** The prefix of the reads tells BytesRead from RemoteBytesRead and its like. */
  private int join(Consumer<Sample> samples) {
    Map<String, List<Points>> byTotal =
        series.column(Sample.READS).keySet().stream()
            .sorted()
            .map(series::row)
            .filter(row -> row.containsKey(Sample.BYTES))
            .findFirst()
            .orElseThrow(
                () ->
                    unusable(
                        "it does not have series of both "
                            + Sample.READS
                            + " and "
                            + Sample.BYTES));
    SortedMap<String, ListMultimap<String, Points>> byNode = new TreeMap<>();
    byTotal.forEach(
        (total, all) ->
            all.forEach(
                each ->
                    byNode
                        .computeIfAbsent(each.node, node -> ArrayListMultimap.create())
                        .put(total, each)));
    int incomplete = 0;
    for (Map.Entry<String, ListMultimap<String, Points>> node : byNode.entrySet()) {
      List<String> needed =
          Sample.TOTALS.stream()
              .filter(total -> !total.equals(Sample.PACKETS) || node.getValue().containsKey(total))
              .toList();
      for (Map.Entry<Long, Map<String, Long>> time : byTime(node.getValue()).entrySet()) {
        if (time.getValue().keySet().containsAll(needed)) {
          samples.accept(
              Sample.of(
                  node.getKey(),
                  time.getKey(),
                  total -> time.getValue().getOrDefault(total, 0L),
                  0,
                  0));
        } else {
          incomplete++;
        }
      }
    }
    return incomplete;
  }

  /** A node may have several series of a total, as after a change of labels, if they agree. */
  private SortedMap<Long, Map<String, Long>> byTime(ListMultimap<String, Points> ofNode) {
    SortedMap<Long, Map<String, Long>> byTime = new TreeMap<>();
    ofNode.forEach(
        (total, each) -> {
          for (int i = 0; i < each.timesAndValues.length(); i += 2) {
            long value = each.timesAndValues.get(i + 1);
            Long other =
                byTime
                    .computeIfAbsent(each.timesAndValues.get(i), time -> new HashMap<>())
                    .put(total, value);
            if (other != null && other != value) {
              throw conflict(total, ofNode.get(total).get(0), each);
            }
          }
        });
    return byTime;
  }

  private LbmException conflict(String total, Points one, Points other) {
    return unusable(
        Units.format(
            "it has two series of %s for %s with different values%s",
            total,
            one.node,
            Sets.symmetricDifference(one.labels.entrySet(), other.labels.entrySet()).stream()
                .map(Map.Entry::getKey)
                .min(Comparator.naturalOrder())
                .map(
                    label -> "; they differ in " + label + ", so query for one value of that label")
                .orElse("")));
  }

  private LbmException unusable(String problem) {
    return CountersCsv.KIND.unusable(file, problem);
  }
}
