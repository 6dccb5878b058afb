package io.hdfslbm.counters;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import com.google.common.collect.Sets;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.io.CsvRows;
import io.hdfslbm.io.JsonFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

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

  /**
   * One series.
   *
   * @param total Hadoop's name for it
   * @param prefix what the exporter puts before that
   */
  record Points(
      String total, String prefix, Map<String, String> labels, ImmutableLongArray timesAndValues) {}

  static final String NAME = "__name__";

  private final Path file;
  private final Progress progress;
  private final List<Points> series = new ArrayList<>();
  private long points;

  private PrometheusRange(Path file, Progress progress) {
    this.file = file;
    this.progress = progress;
  }

  /** The series of the totals, from every exporter that has the reads and the bytes. */
  static List<Points> read(Path file, InputStream text, Progress progress) throws IOException {
    PrometheusRange range = new PrometheusRange(file, progress);
    try (JsonParser json = JSON.createParser(text)) {
      range.scan(json);
    } catch (JsonProcessingException e) {
      throw range.unusable("it is not whole JSON").causedBy(e);
    }
    if (range.points == 0) {
      throw range.unusable(
          "Prometheus's answer is empty; check the query's times, and that it selects the names which your exporter gives the counters");
    }
    // The prefix of the reads tells BytesRead from RemoteBytesRead and its like.
    Set<String> prefixes =
        Sets.intersection(range.prefixesOf(Sample.READS), range.prefixesOf(Sample.BYTES));
    if (prefixes.isEmpty()) {
      throw range.unusable(
          "it does not have series of both " + Sample.READS + " and " + Sample.BYTES);
    }
    return range.series.stream().filter(each -> prefixes.contains(each.prefix)).toList();
  }

  private Set<String> prefixesOf(String total) {
    return series.stream()
        .filter(each -> each.total.equals(total))
        .map(Points::prefix)
        .collect(Collectors.toSet());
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
          labels.put(json.currentName(), json.getText());
          json.skipChildren();
        }
      } else if (token == JsonToken.START_ARRAY && name.equals("values")) {
        values = pointsOf(json);
      } else if (token == JsonToken.START_ARRAY && name.equals("warnings")) {
        while (json.nextToken() == JsonToken.VALUE_STRING) {
          progress.warn(
              "Prometheus warned that its answer in "
                  + file
                  + " may be incomplete: "
                  + Ascii.truncate(json.getText(), 200, "..."));
        }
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
    String metric = labels.get(NAME);
    if (metric == null) {
      throw unusable("its series have no metric's name, as after rate() or sum()");
    }
    String name = CsvRows.lettersOf(metric).replaceFirst("total$", "");
    for (String total : TOTALS) {
      if (name.endsWith(CsvRows.lettersOf(total))) {
        series.add(
            new Points(
                total,
                name.substring(0, name.length() - total.length()),
                Map.copyOf(labels),
                values));
      }
    }
  }

  private LbmException unusable(String problem) {
    return CountersCsv.KIND.unusable(file, problem);
  }
}
