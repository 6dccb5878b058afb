package io.hdfslbm.testing;

import com.google.common.base.Splitter;
import com.google.common.base.Verify;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs a command in a process of its own, and prints its time and its peak memory. Linux only. */
public final class Timed {
  private static final Pattern PEAK = Pattern.compile("VmHWM:\\s*(\\d+) kB");

  private Timed() {}

  public static void command(String what, Path folder, Object... words) throws Exception {
    Path err = folder.resolve("err");
    long start = System.nanoTime();
    Process process =
        Launcher.builder(
                Map.of(),
                Streams.concat(
                        Stream.of(
                            Path.of(System.getProperty("java.home"), "bin", "java"),
                            "-Xmx4g",
                            "-Dlog4j.configuration=lbm-log4j.properties"),
                        Splitter.on(' ')
                            .omitEmptyStrings()
                            .splitToStream(System.getenv().getOrDefault("HDFS_LBM_OPTS", "")),
                        Stream.of(
                            "-cp", System.getProperty("java.class.path"), Main.class.getName()),
                        Arrays.stream(words))
                    .toArray())
            .directory(folder.toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(err.toFile())
            .start();
    long peak = 0;
    while (!process.waitFor(20, TimeUnit.MILLISECONDS)) {
      peak = Math.max(peak, peakOf(process.pid()));
    }
    Verify.verify(process.exitValue() == 0, "%s failed: %s", what, Files.readString(err));
    System.out.println(
        Units.format(
            "  %-22s %6.1f s  %9s",
            what, (double) (System.nanoTime() - start) / 1e9, Units.bytes(peak)));
  }

  /** It is 0 for a process that has ended. */
  public static long peakOf(long pid) {
    try {
      return PEAK.matcher(Files.readString(Path.of("/proc", Long.toString(pid), "status")))
          .results()
          .mapToLong(match -> 1024 * Long.parseLong(match.group(1)))
          .sum();
    } catch (IOException hasEnded) {
      return 0;
    }
  }
}
