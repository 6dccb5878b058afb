package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.MIB;

import io.hdfslbm.Units;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Launcher;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileUtil;

/**
 * Plans from a snapshot that has far more blocks than the heap can hold, in a process of its own.
 */
public final class MemoryBenchmark {
  private MemoryBenchmark() {}

  /** Takes the number of files, the groups in each, and the heap, such as 400m. */
  public static void main(String[] args) throws Exception {
    int files = Integer.parseInt(args[0]);
    int groups = Integer.parseInt(args[1]);
    Path folder = Files.createTempDirectory("hdfs-lbm-memory");
    try {
      writeSnapshot(folder.resolve("snapshot"), files, groups);
      Random random = new Random(1);
      List<Integer> reads =
          IntStream.range(0, files)
              .boxed()
              .flatMap(
                  file -> Collections.nCopies(Math.max(1, files / 2 / (1 + file)), file).stream())
              .collect(Collectors.toCollection(ArrayList::new));
      Collections.shuffle(reads, random);
      try (Writer log = Files.newBufferedWriter(folder.resolve("log"))) {
        for (int i = 0; i < reads.size(); i++) {
          log.write(
              new AuditLines()
                  .at(7000.0 * i / reads.size())
                  .open("/t/f" + reads.get(i))
                  .toString());
        }
      }
      long start = System.nanoTime();
      Cli plan =
          Launcher.run(
                  folder,
                  Map.of(),
                  Path.of(System.getProperty("java.home"), "bin", "java"),
                  "-Xmx" + args[2],
                  "-cp",
                  System.getProperty("java.class.path"),
                  Main.class.getName(),
                  "plan",
                  "--snapshot",
                  "snapshot",
                  "--audit-log",
                  "log")
              .assertOk();
      System.out.println(
          Units.format(
              "%,d files of %d groups, heap %s: planned in %.0f s",
              files, groups, args[2], (double) (System.nanoTime() - start) / 1e9));
      plan.out()
          .lines()
          .filter(line -> line.matches("(Demand|Left out|\\d+ moves).*"))
          .forEach(System.out::println);
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  /** RS-6-3 groups of full blocks, on 1,000 nodes in 25 racks. The most read file comes last. */
  private static void writeSnapshot(Path file, int files, int groups) throws IOException {
    Random random = new Random(1);
    long bytes = 6 * 128 * MIB;
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(
          IntStream.range(0, 1000)
              .mapToObj(
                  node ->
                      Units.format(
                          "{\"id\":\"n%d\",\"rack\":\"/r%d\",\"capacity\":%d,\"used\":0}",
                          node, node % 25, 100 * Clusters.TIB))
              .collect(Collectors.joining(",", "{\"version\":1,\"nodes\":[", "],\"files\":[")));
      for (int number = files - 1; number >= 0; number--) {
        out.write(
            "{\"path\":\"/t/f"
                + number
                + "\",\"ecPolicy\":\"RS-6-3-1024k\",\"length\":"
                + groups * bytes
                + ",\"groups\":[");
        for (int group = 0; group < groups; group++) {
          int[] nodes =
              random
                  .ints(0, 25)
                  .distinct()
                  .limit(9)
                  .map(rack -> rack + 25 * random.nextInt(40))
                  .toArray();
          out.write(
              IntStream.range(0, 9)
                  .mapToObj(index -> "{\"index\":" + index + ",\"node\":\"n" + nodes[index] + "\"}")
                  .collect(
                      Collectors.joining(
                          ",",
                          (group == 0 ? "" : ",")
                              + "{\"id\":"
                              + -16 * (1 + (long) number * groups + group)
                              + ",\"bytes\":"
                              + bytes
                              + ",\"blocks\":[",
                          "]}")));
        }
        out.write(number == 0 ? "]}]}" : "]},");
      }
    }
  }
}
