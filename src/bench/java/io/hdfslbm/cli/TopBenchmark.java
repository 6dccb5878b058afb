package io.hdfslbm.cli;

import io.hdfslbm.Units;
import io.hdfslbm.testing.AuditLines;
import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;

/** {@code top} against awk, as whole processes, on 5,000,000 lines: 40% opens, of 90,000 files. */
public final class TopBenchmark {
  private static final int RUNS = 5;

  private TopBenchmark() {}

  public static void main(String[] args) throws Exception {
    Path log = Files.createTempFile("hdfs-audit", ".log");
    try {
      write(log);
      double[] awk = new double[RUNS];
      double[] top = new double[RUNS];
      // Builds the jar if need be, and fills the page cache.
      seconds("scripts/hdfs-lbm", "top", "--audit-log", log.toString());
      for (int run = 0; run < RUNS; run++) {
        awk[run] = seconds("awk", "-F\t", "$4==\"cmd=open\"{c[$5]++}", log.toString());
        top[run] = seconds("scripts/hdfs-lbm", "top", "--audit-log", log.toString());
      }
      Arrays.sort(awk);
      Arrays.sort(top);
      System.out.println(
          Units.format(
              "%s of log, median of %d: awk %.2f s, top %.2f s, ratio %.2f",
              Units.bytes(Files.size(log)),
              RUNS,
              awk[RUNS / 2],
              top[RUNS / 2],
              top[RUNS / 2] / awk[RUNS / 2]));
    } finally {
      Files.delete(log);
    }
  }

  private static void write(Path log) throws IOException {
    Random random = new Random(1);
    try (Writer out = Files.newBufferedWriter(log)) {
      for (int line = 0; line < 5_000_000; line++) {
        int file = random.nextInt(90_000);
        out.write(
            new AuditLines()
                .at(line / 700.0)
                .command(
                    random.nextInt(5) < 2 ? "open" : "getfileinfo",
                    "/warehouse/t"
                        + file % 30
                        + "/day="
                        + file % 100
                        + "/part-"
                        + file
                        + ".parquet",
                    null)
                .toString());
      }
    }
  }

  private static double seconds(String... command) throws Exception {
    long start = System.nanoTime();
    if (new ProcessBuilder(command)
            .redirectOutput(Redirect.DISCARD)
            .redirectError(Redirect.INHERIT)
            .start()
            .waitFor()
        != 0) {
      throw new IOException(command[0] + " failed");
    }
    return (System.nanoTime() - start) / 1e9;
  }
}
