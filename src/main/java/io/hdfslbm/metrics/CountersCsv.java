package io.hdfslbm.metrics;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.io.CsvReader;
import io.hdfslbm.io.SafeFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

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
    List<Sample> samples = new ArrayList<>();
    Map<String, Sample> last = new HashMap<>();
    AtomicInteger incomplete = new AtomicInteger();
    CsvReader.read(
        file,
        KIND,
        row -> {
          if (samples.size() + incomplete.get() == MAX_ROWS) {
            throw row.broken(Units.format("it passes the limit of %,d samples", MAX_ROWS));
          }
          if (row.text("node").isEmpty()) {
            throw row.broken("there is no node");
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
    boolean larger =
        samples.stream().anyMatch(each -> each.packetBytes() > Sample.LEAST_PACKET_BYTES);
    SafeFile.save(
        file,
        out -> {
          out.write(
              String.join(",", KIND.columns())
                  + ","
                  + Sample.READ_MILLIS
                  + (larger ? "," + PACKET_BYTES : "")
                  + "\n");
          for (Sample each : samples) {
            // An id is a UUID, but a DataNode may call itself anything.
            String node =
                each.node().matches("\\w[\\w.-]*")
                    ? each.node()
                    : '"' + each.node().replace("\"", "\"\"") + '"';
            out.write(
                Units.format(
                    "%d,%s,%d,%d,%d,%d%s\n",
                    each.timeMillis(),
                    node,
                    each.reads(),
                    each.bytes(),
                    each.packets(),
                    each.readMillis(),
                    larger ? "," + each.packetBytes() : ""));
          }
        });
  }
}
