package io.hdfslbm.counters;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Range;
import com.google.common.collect.Streams;
import com.google.common.primitives.Doubles;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.io.CsvRows;
import io.hdfslbm.io.LookAlikes;
import io.hdfslbm.io.SafeFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The file that {@code measure --out} writes and {@code --datanode-metrics} reads. docs/formats.md
 * describes it.
 */
public final class CountersCsv {
  public static final CsvRows.Kind KIND =
      new CsvRows.Kind(
          "metrics file",
          "--datanode-metrics",
          List.of("time_ms", "node", Sample.READS, Sample.BYTES),
          "Give a whole file from \"hdfs-lbm measure --out\", recorded on this cluster while the log was written, or Prometheus's query_range answer as in docs/formats.md.",
          true);

  static final int MAX_ROWS = 5_000_000;

  private static final String PACKET_BYTES = "PacketBytes";

  /** How monitoring systems write a value that they do not have. */
  private static final Pattern MISSING =
      Pattern.compile("(?i)nan|null|none|n/?a|undefined|-|[-+]?inf(inity)?");

  private static final Pattern JSON = Pattern.compile("[\\s\\[]*\\{");

  private static final Pattern PROMETHEUS =
      Pattern.compile("\"(resultType|errorType|metric)\"\\s*:");

  /** As milliseconds, these would be in the first months of 1970. */
  private static final Range<Long> SECONDS = Range.closedOpen(1_000_000_000L, 10_000_000_000L);

  private CountersCsv() {}

  /** The samples of a CSV file. */
  private record Rows(Path file, List<Sample> asWritten) implements Recording {
    @Override
    public List<Sample> named(Naming naming) {
      Map<String, String> ids =
          naming.idsOf(asWritten.stream().map(Sample::node).collect(Collectors.toSet()));
      Map<String, String> names = new HashMap<>();
      new TreeMap<>(ids)
          .forEach(
              (name, id) ->
                  names.merge(
                      id,
                      name,
                      (one, other) -> {
                        throw KIND.unusable(
                            file,
                            Units.format(
                                "both %s and %s could be the same DataNode; keep the rows of one",
                                one, other));
                      }));
      return asWritten.stream()
          .map(each -> each.from(ids.getOrDefault(each.node(), each.node())))
          .toList();
    }
  }

  /** It takes Prometheus's JSON too. */
  static Recording read(Path file, BlockCountRows blocks, Progress progress) {
    return CsvRows.open(
        file,
        KIND,
        text -> {
          String head = LookAlikes.headOf(text);
          if (!JSON.matcher(head).lookingAt()) {
            SampleThinner samples = new SampleThinner();
            int incomplete = readRows(file, text, samples, blocks);
            return new Rows(file, finish(file, samples, incomplete, progress));
          }
          if (!PROMETHEUS.matcher(head).find()) {
            throw KIND.unusable(
                file, LookAlikes.describe(head).orElse("it is JSON, but no answer of Prometheus"));
          }
          return new PrometheusRecording(
              file, PrometheusRange.read(file, text, progress), progress);
        });
  }

  /** Takes how many samples were left out for a missing total. */
  static List<Sample> finish(Path file, SampleThinner samples, int incomplete, Progress progress) {
    if (!samples.hasAPair()) {
      throw KIND.unusable(file, "it has no two samples of one DataNode");
    }
    if (incomplete > 0) {
      progress.warn(
          Units.format(
              "left out %s of %s for a missing total.", Units.count(incomplete, "row"), file));
    }
    if (samples.stride() > 1) {
      progress.warn(
          Units.format(
              "%s has over %,d samples, so only one in %d is used.",
              file, SampleThinner.MOST_KEPT, samples.stride()));
    }
    return samples.samples();
  }

  /** Returns how many it left out for a missing total. */
  private static int readRows(
      Path file, BufferedInputStream text, Consumer<Sample> samples, BlockCountRows blocks)
      throws IOException {
    Map<String, Sample> last = new HashMap<>();
    AtomicInteger incomplete = new AtomicInteger();
    AtomicInteger rows = new AtomicInteger();
    CsvRows.read(
        file,
        text,
        KIND,
        row -> {
          if (rows.incrementAndGet() > MAX_ROWS) {
            throw row.broken(Units.format("it passes the limit of %,d samples", MAX_ROWS));
          }
          if (row.text("node").isEmpty()) {
            throw row.broken("there is no node");
          }
          if (blocks.take(row)) {
            return;
          }
          if (Sample.TOTALS.stream()
              .anyMatch(column -> row.has(column) && isMissing(row, column))) {
            incomplete.incrementAndGet();
            return;
          }
          Sample earlier = last.get(row.text("node"));
          Sample sample = sampleOf(row, earlier == null ? row.text("node") : earlier.node());
          last.put(sample.node(), sample);
          // A number that has lost its last digits would pass for a restart.
          if (row.endsAbruptly()
              && earlier != null
              && earlier.timeMillis() < sample.timeMillis()
              && (!sample.continues(earlier) || sample.readMillis() < earlier.readMillis())) {
            throw row.broken("the file is cut off");
          }
          samples.accept(sample);
        });
    return incomplete.get();
  }

  private static Sample sampleOf(CsvRows row, String node) {
    ToLongFunction<String> total =
        column ->
            isMissing(row, column)
                ? 0
                : column.endsWith("AvgTime") ? mean(row, column) : row.wholeNumber(column);
    long time = row.millis("time_ms");
    return Sample.of(
        node,
        SECONDS.contains(time) ? 1000 * time : time,
        total,
        total.applyAsLong(PACKET_BYTES),
        total.applyAsLong(Sample.MEMORY));
  }

  /** In nanoseconds, so its fraction does not matter, however that is written. */
  private static long mean(CsvRows row, String column) {
    Double mean = Doubles.tryParse(row.text(column).replace(',', '.'));
    return mean == null ? row.wholeNumber(column) : mean.longValue();
  }

  private static boolean isMissing(CsvRows row, String column) {
    String text = row.text(column);
    return text.isEmpty()
        || (!Character.isDigit(text.charAt(0)) && MISSING.matcher(text).matches());
  }

  public static void write(Path file, List<Sample> samples, List<BlockCounts> blocks) {
    Map<String, ToLongFunction<Sample>> figures = new LinkedHashMap<>();
    figures.put(Sample.READS, Sample::reads);
    figures.put(Sample.BYTES, Sample::bytes);
    figures.put(Sample.PACKETS, Sample::packets);
    figures.put(Sample.READ_MILLIS, Sample::readMillis);
    if (samples.stream().anyMatch(each -> each.packetBytes() > Sample.LEAST_PACKET_BYTES)) {
      figures.put(PACKET_BYTES, Sample::packetBytes);
    }
    if (samples.stream()
        .anyMatch(each -> each.clientNanos() + each.fileNanos() + each.memory() > 0)) {
      figures.put(Sample.CLIENT_NANOS, Sample::clientNanos);
      figures.put(Sample.FILE_NANOS, Sample::fileNanos);
      figures.put(Sample.MEMORY, Sample::memory);
    }
    List<String> more = blocks.isEmpty() ? List.of() : BlockCountRows.COLUMNS;
    Iterable<String> header = Iterables.concat(List.of("time_ms", "node"), figures.keySet(), more);
    SafeFile.save(
        file,
        out -> {
          out.write(String.join(",", header) + "\n");
          Map<String, Sample> last = new HashMap<>();
          for (Sample each : samples) {
            out.write(row(each, figures.values(), Collections.nCopies(more.size(), "")));
            last.put(each.node(), each);
          }
          for (BlockCounts node : blocks) {
            for (List<String> counts : BlockCountRows.of(node)) {
              out.write(row(requireNonNull(last.get(node.node())), figures.values(), counts));
            }
          }
        });
  }

  private static String row(
      Sample sample, Collection<ToLongFunction<Sample>> figures, List<String> more) {
    return Streams.concat(
            Stream.of(Long.toString(sample.timeMillis()), sample.node()),
            figures.stream().map(figure -> figure.applyAsLong(sample)).map(Object::toString),
            more.stream())
        .map(CountersCsv::field)
        .collect(Collectors.joining(",", "", "\n"));
  }

  /** An id is a UUID, but a DataNode may call itself anything. */
  private static String field(String text) {
    return text.matches("(\\w[\\w. -]*)?") ? text : '"' + text.replace("\"", "\"\"") + '"';
  }
}
