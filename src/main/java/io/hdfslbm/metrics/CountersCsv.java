package io.hdfslbm.metrics;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.io.CsvReader;
import io.hdfslbm.io.SafeFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The file that {@code measure --out} writes and {@code --datanode-metrics} reads. docs/formats.md
 * describes it.
 */
public final class CountersCsv {
  public static final CsvReader.Kind KIND =
      new CsvReader.Kind(
          "metrics file",
          "--datanode-metrics",
          List.of("time_ms", "node", Sample.READS, Sample.BYTES, Sample.PACKETS),
          "Give a whole file from \"hdfs-lbm measure --out\", recorded on this cluster while the log was written.",
          true);

  static final int MAX_ROWS = 5_000_000;

  private static final String PACKET_BYTES = "PacketBytes";

  /** How monitoring systems write a value that they do not have. */
  private static final Pattern MISSING =
      Pattern.compile("(?i)|nan|null|none|n/?a|undefined|-|[-+]?inf(inity)?");

  private CountersCsv() {}

  /** A row that lacks one of its totals is left out, with a warning. */
  public static List<Sample> read(Path file, Progress progress) {
    return read(file, new BlockCountRows(), progress);
  }

  static List<Sample> read(Path file, BlockCountRows blocks, Progress progress) {
    List<Sample> samples = new ArrayList<>();
    Map<String, Sample> last = new HashMap<>();
    AtomicInteger incomplete = new AtomicInteger();
    AtomicInteger rows = new AtomicInteger();
    CsvReader.read(
        file,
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
          if (Sample.TOTALS.stream().anyMatch(column -> isMissing(row, column))) {
            incomplete.incrementAndGet();
            return;
          }
          ToLongFunction<String> total =
              column -> isMissing(row, column) ? 0 : row.wholeNumber(column);
          Sample sample =
              Sample.of(
                  row.text("node").intern(),
                  row.millis("time_ms"),
                  total,
                  total.applyAsLong(PACKET_BYTES));
          Sample earlier = last.put(sample.node(), sample);
          // A number that has lost its last digits would pass for a restart.
          if (row.endsAbruptly()
              && earlier != null
              && earlier.timeMillis() < sample.timeMillis()
              && (!sample.continues(earlier) || sample.readMillis() < earlier.readMillis())) {
            throw row.broken("the file is cut off");
          }
          samples.add(sample);
        });
    if (samples.size() == last.size()) {
      throw KIND.unusable(file, "it has no two samples of one DataNode");
    }
    if (incomplete.get() > 0) {
      progress.warn(
          Units.format(
              "left out %s of %s for a missing total.",
              Units.count(incomplete.get(), "row"), file));
    }
    return samples;
  }

  private static boolean isMissing(CsvReader row, String column) {
    String text = row.text(column);
    return (text.isEmpty() || !Character.isDigit(text.charAt(0)))
        && MISSING.matcher(text).matches();
  }

  public static void write(Path file, List<Sample> samples) {
    write(file, samples, List.of());
  }

  public static void write(Path file, List<Sample> samples, List<BlockCounts> blocks) {
    boolean larger =
        samples.stream().anyMatch(each -> each.packetBytes() > Sample.LEAST_PACKET_BYTES);
    List<String> more = blocks.isEmpty() ? List.of() : BlockCountRows.COLUMNS;
    List<String> header = new ArrayList<>(KIND.columns());
    header.add(Sample.READ_MILLIS);
    header.addAll(larger ? List.of(PACKET_BYTES) : List.of());
    header.addAll(more);
    SafeFile.save(
        file,
        out -> {
          out.write(String.join(",", header) + "\n");
          Map<String, Sample> last = new HashMap<>();
          for (Sample each : samples) {
            out.write(row(each, larger, Collections.nCopies(more.size(), "")));
            last.put(each.node(), each);
          }
          for (BlockCounts node : blocks) {
            for (List<String> counts : BlockCountRows.of(node)) {
              out.write(row(requireNonNull(last.get(node.node())), larger, counts));
            }
          }
        });
  }

  private static String row(Sample sample, boolean withPacketBytes, List<String> more) {
    return Units.format(
        "%d,%s,%d,%d,%d,%d%s%s\n",
        sample.timeMillis(),
        field(sample.node()),
        sample.reads(),
        sample.bytes(),
        sample.packets(),
        sample.readMillis(),
        withPacketBytes ? "," + sample.packetBytes() : "",
        more.stream().map(each -> "," + field(each)).collect(Collectors.joining()));
  }

  /** An id is a UUID, but a DataNode may call itself anything. */
  private static String field(String text) {
    return text.matches("(\\w[\\w. -]*)?") ? text : '"' + text.replace("\"", "\"\"") + '"';
  }
}
