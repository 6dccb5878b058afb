package io.hdfslbm.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.Units;
import io.hdfslbm.report.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/** The hottest node's load with our policy over that with stock HDFS, in each case. */
public final class PlacementBenchmark {
  /** For each arm of each case: 1,000 trials of 60 files, or 59 of 1,030. */
  private static final int FILES = 60_000;

  private PlacementBenchmark() {}

  public static void main(String[] args) throws IOException {
    Logger.getRootLogger().setLevel(Level.OFF);
    Path profile = Files.createTempFile("profile", ".json");
    try {
      print(PlacementCase.USUAL, profile);
      print(PlacementCase.OTHERS, profile);
    } finally {
      Files.delete(profile);
    }
  }

  private static void print(List<PlacementCase> cases, Path profile) throws IOException {
    Table table = new Table("case", ">over stock", ">at most");
    for (PlacementCase each : cases) {
      table.add(
          each.name(),
          Units.format("%.2f", each.ratio(FILES, profile)),
          Units.format("%.2f", each.atMost()));
    }
    PrintWriter out = new PrintWriter(System.out, false, UTF_8);
    table.print(out);
    out.println();
    out.flush();
  }
}
