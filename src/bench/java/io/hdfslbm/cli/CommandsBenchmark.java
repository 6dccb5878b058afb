package io.hdfslbm.cli;

import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.counters.CountersCsv;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Timed;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileUtil;

/** Times the commands that need no cluster. docs/performance.md gives the inputs. */
public final class CommandsBenchmark {
  private static final int DISKS = 12;
  private static final int RACKS = 10;
  private static final int SECONDS = 7200;

  private CommandsBenchmark() {}

  /**
   * Takes the number of nodes and of files, and then a pattern for the commands if not all are
   * wanted.
   */
  public static void main(String[] args) throws Exception {
    int nodes = Integer.parseInt(args[0]);
    int files = Integer.parseInt(args[1]);
    Path folder = Files.createTempDirectory("hdfs-lbm-commands");
    try {
      write(folder, nodes, files);
      System.out.println(
          Units.format(
              "%,d nodes of %d disks, %,d files and %,d lines", nodes, DISKS, files, 6 * files));
      String input = " --audit-log log --log-time-zone UTC";
      String all = input + " --snapshot snapshot --datanode-metrics counters";
      for (String command :
          List.of(
              "top" + input,
              "top --by table" + input,
              "top --by user" + input,
              "plan --out plan" + all,
              "report plan --out page",
              "explain " + pathOf(0) + all,
              "explain --node dn00" + all,
              "simulate --window 30m --seeds 1 --strategies auto"
                  + input
                  + " --snapshot snapshot")) {
        String name = command.replaceFirst(" (--out|--audit-log|--window|/).*", "");
        if (args.length < 3 || name.matches(args[2])) {
          Timed.command(name, folder, Splitter.on(' ').splitToList(command).toArray());
        }
      }
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  /**
   * Each file is one RS-6-3 group. One node in twenty is picked twice as often, and its disks are
   * 85% busy.
   */
  private static void write(Path folder, int nodes, int files) throws IOException {
    Random random = new Random(1);
    List<NodeInfo> all =
        Clusters.nodes(nodes, RACKS).stream().map(node -> Clusters.withDisks(node, DISKS)).toList();
    int[][] holders = new int[files][];
    List<HdfsFile> layout = new ArrayList<>();
    for (int file = 0; file < files; file++) {
      holders[file] =
          IntStream.generate(
                  () ->
                      random.nextInt(21) == 0
                          ? random.nextInt(1 + nodes / 20)
                          : random.nextInt(nodes))
              .distinct()
              .limit(9)
              .toArray();
      int[] own = holders[file];
      layout.add(
          Clusters.file(
              pathOf(file),
              new BlockGroup(
                  -16L * (file + 1),
                  6 * Units.MIB,
                  Clusters.RS_6_3,
                  BlockGroup.State.CLOSED,
                  IntStream.range(0, 9)
                      .mapToObj(
                          index ->
                              InternalBlock.shared(
                                  index,
                                  all.get(own[index]).id(),
                                  "DISK",
                                  all.get(own[index]).volumes().get(random.nextInt(DISKS)).id()))
                      .toList(),
                  0)));
    }
    SnapshotFile.write(folder.resolve("snapshot"), Cluster.of("BP-1", Nodes.of(all), layout));
    long[] reads = new long[nodes];
    try (Writer log = Files.newBufferedWriter(folder.resolve("log"))) {
      for (int line = 0; line < 6 * files; line++) {
        int file = line % 6 == 0 ? line / 6 : (int) (files * Math.pow(random.nextDouble(), 2));
        Arrays.stream(holders[file], 0, 6).forEach(node -> reads[node]++);
        log.write(
            new AuditLines()
                .at((double) SECONDS * line / 6 / files)
                .by("user" + file % 50 + " (auth:SIMPLE)")
                .open(pathOf(file))
                .toString());
      }
    }
    long most = Longs.max(reads);
    CountersCsv.write(
        folder.resolve("counters"),
        IntStream.rangeClosed(0, 120)
            .boxed()
            .flatMap(
                minute ->
                    IntStream.range(0, nodes)
                        .mapToObj(
                            node -> {
                              double busy = 0.85 * (double) reads[node] / (double) most;
                              long own = reads[node] * minute / 120;
                              return new Sample(
                                  all.get(node).id(),
                                  AuditLines.START.toEpochMilli() + 60_000L * minute,
                                  own,
                                  own * Units.MIB,
                                  16 * own,
                                  (long)
                                      (60_000.0
                                          * minute
                                          * DISKS
                                          * (busy + busy * busy / 2 / (1 - busy))),
                                  0,
                                  0,
                                  0,
                                  0,
                                  0,
                                  List.of());
                            }))
            .toList(),
        List.of());
  }

  private static String pathOf(int file) {
    return "/warehouse/t" + file % 100 + "/day=" + file / 5000 + "/part-" + file;
  }
}
