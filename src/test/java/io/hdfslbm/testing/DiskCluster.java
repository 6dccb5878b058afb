package io.hdfslbm.testing;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.reads.Demand;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Eight nodes of six disks. Each node has the data of six one-cell files, one on each disk, so
 * nodes and disks are even if all files are read alike. File {@code /n-d} is on disk d of node n.
 */
public final class DiskCluster {
  public static final int NODES = 8;
  public static final int DISKS = 6;

  private DiskCluster() {}

  public static Cluster even() {
    return withGathered(0);
  }

  /** The first so many files of node 0 are all on its disk 0. */
  public static Cluster withGathered(int files) {
    List<HdfsFile> all = new ArrayList<>();
    for (int node = 0; node < NODES; node++) {
      for (int disk = 0; disk < DISKS; disk++) {
        int holder = node == 0 && disk < files ? 0 : disk;
        all.add(
            Clusters.file(
                "/" + node + "-" + disk,
                Clusters.group(all.size(), XOR_2_1, MIB, node, (node + 1) % NODES)
                    .withBlocks(block -> block.on(Clusters.volume(block.node(), holder)))));
      }
    }
    return Cluster.of(
        null,
        Nodes.of(Clusters.nodes(NODES, 1)).with(node -> Clusters.withDisks(node, DISKS)),
        all);
  }

  /** Every file is read ten times in each of so many seconds. */
  public static Demand demand(int seconds) {
    return Clusters.demand(
        even().files().stream()
            .collect(
                Collectors.toMap(
                    HdfsFile::path,
                    file -> LongStream.generate(() -> 10).limit(seconds).toArray())));
  }

  /** Every file is read three times in each ten seconds, for five minutes. */
  public static AuditLines log() {
    AuditLines log = new AuditLines();
    for (int slot = 0; slot < 30; slot++) {
      log.at(10 * slot);
      even().files().forEach(file -> log.open(file.path(), 3));
    }
    return log;
  }

  /** With a change to each disk of the nodes whose ids pass. */
  public static Cluster changed(
      Cluster cluster, Predicate<String> nodes, UnaryOperator<Volume> change) {
    return cluster.on(
        cluster.nodes().with(node -> nodes.test(node.id()) ? node.withEachVolume(change) : node));
  }
}
