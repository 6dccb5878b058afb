package io.hdfslbm.simulate;

import io.hdfslbm.io.CsvRows;
import java.nio.file.Path;
import java.util.List;

/** Reads a trace with the columns {@code time_ms} and {@code path}. Other columns are ignored. */
public final class CsvTrace {
  private static final CsvRows.Kind KIND =
      new CsvRows.Kind(
          "trace",
          "--trace",
          List.of("time_ms", "path"),
          "Give CSV like \"time_ms,path\" and then \"1500,/a\", plain or gzipped.",
          false);

  private CsvTrace() {}

  public static void read(Path file, Trace.Builder trace) {
    CsvRows.read(file, KIND, row -> trace.add(row.text("path"), row.millis("time_ms")));
  }
}
