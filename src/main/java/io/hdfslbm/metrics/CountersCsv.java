package io.hdfslbm.metrics;

import io.hdfslbm.Units;
import io.hdfslbm.io.CsvReader;
import io.hdfslbm.io.SafeFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
          "Give a whole file from \"hdfs-lbm measure --out\", recorded on this cluster while the log was written.");

  static final int MAX_ROWS = 5_000_000;

  private CountersCsv() {}

  public static List<Sample> read(Path file) {
    List<Sample> samples = new ArrayList<>();
    Map<String, Sample> last = new HashMap<>();
    CsvReader.read(
        file,
        KIND,
        row -> {
          Sample sample =
              Sample.of(
                  row.text("node").intern(),
                  row.millis("time_ms"),
                  column -> row.text(column).isEmpty() ? 0 : row.wholeNumber(column));
          Sample earlier = last.put(sample.node(), sample);
          // A number that has lost its last digits would pass for a restart.
          if (row.endsAbruptly()
              && earlier != null
              && earlier.timeMillis() < sample.timeMillis()
              && (!sample.continues(earlier) || sample.readMillis() < earlier.readMillis())) {
            throw row.broken("the file is cut off");
          }
          if (samples.size() == MAX_ROWS) {
            throw row.broken(Units.format("it passes the limit of %,d samples", MAX_ROWS));
          }
          samples.add(sample);
        });
    if (samples.size() == last.size()) {
      throw KIND.unusable(file, "it has no two samples of one DataNode");
    }
    return samples;
  }

  public static void write(Path file, List<Sample> samples) {
    SafeFile.save(
        file,
        out -> {
          out.write(String.join(",", KIND.columns()) + "," + Sample.READ_MILLIS + "\n");
          for (Sample each : samples) {
            // An id is a UUID, but a DataNode may call itself anything.
            String node =
                each.node().matches("\\w[\\w.-]*")
                    ? each.node()
                    : '"' + each.node().replace("\"", "\"\"") + '"';
            out.write(
                Units.format(
                    "%d,%s,%d,%d,%d,%d\n",
                    each.timeMillis(),
                    node,
                    each.reads(),
                    each.bytes(),
                    each.packets(),
                    each.readMillis()));
          }
        });
  }
}
