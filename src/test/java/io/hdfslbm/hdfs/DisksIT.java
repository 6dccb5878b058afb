package io.hdfslbm.hdfs;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.sampling.JmxSampler;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Six DataNodes of three disks, which time their file I/O. */
@Tag("slow")
@Tag("hadoop-behaviour")
class DisksIT {
  private static final List<String> FILES = IntStream.range(0, 6).mapToObj(i -> "/t/" + i).toList();

  @TempDir Path folder;

  @Test
  void findsTheDisksTheirPathsAndTheirTimingsAndRelievesAHotOne() throws Exception {
    Configuration conf = LiveCluster.withSmallBlocks((int) MIB);
    conf.setInt(DFSConfigKeys.DFS_DATANODE_FILEIO_PROFILING_SAMPLING_PERCENTAGE_KEY, 100);
    try (LiveCluster cluster = new LiveCluster(conf, 6, 1, 3);
        NameNodeClient nameNode = cluster.connect()) {
      for (String file : FILES) {
        cluster.write(file, XOR_2_1, 4 * MIB);
      }
      cluster.embedded().awaitQuiet();
      StripeState before = cluster.stripes(FILES);
      InternalBlock first = cluster.firstGroup(FILES.get(0)).blocks().get(0);
      FsVolumeSpi real = volumeOf(cluster, FILES.get(0));
      String path = Path.of(real.getBaseURI()).toString();
      assertThat(first.volume()).isEqualTo(real.getStorageID());
      assertThat(nameNode.nodesWithPaths().nodes().nameOf(first.node(), first.volume()))
          .endsWith(" " + path);

      DiskQueues.on(cluster.hadoop())
          .charge(volume -> volume.equals(first.volume()) ? 200_000_000 : 0);
      try (JmxSampler sampler = JmxSampler.of(nameNode.conf(), Clock.systemUTC())) {
        Await.until(
            "the slow disk has the longest time",
            () -> {
              cluster.read(FILES.get(0));
              return sampler.sweep(nameNode.nodesWithPaths()).samples().stream()
                  .flatMap(sample -> sample.disks().stream())
                  .filter(disk -> disk.packets() > 0)
                  .max(Comparator.comparingDouble(Sample.Disk::millisPerPacket))
                  .filter(
                      disk -> disk.volume().equals(first.volume()) && disk.millisPerPacket() > 10)
                  .isPresent();
            });
      }
      DiskQueues.on(cluster.hadoop());

      Path log = cluster.embedded().startAuditLog();
      for (String file : FILES) {
        cluster.read(file);
      }
      assertThat(cluster.run("doctor", "--audit-log", log).out())
          .contains("6 DataNodes gave the timings of their disks");
      Path speeds = Files.writeString(folder.resolve("speeds"), first.node() + " " + path + " 0.1");
      try (Readers readers = new Readers(cluster.fs(), FILES, 4 * MIB)) {
        cluster
            .run(
                "run",
                "--audit-log",
                log,
                "--node-speeds",
                speeds,
                "--algorithm",
                "lbm",
                "--max-moves",
                1,
                "--datanode-metrics",
                "off")
            .assertOk();
      }
      cluster.awaitUnharmed(before, FILES);
      assertThat(
              cluster
                  .run("status", 1, "--format", "json")
                  .json()
                  .at("/outcomes/0/fromVolume")
                  .asText())
          .isEqualTo(first.volume());
      assertThat(cluster.run("status").out()).contains("Hot disks before round 1", path);
    }
  }

  /** Where the DataNode itself has the file's first block. */
  private static FsVolumeSpi volumeOf(LiveCluster cluster, String file) throws Exception {
    PlannedMove move = cluster.move(file, 0, true);
    return cluster.dataNode(move.from()).getFSDataset().getVolume(cluster.block(move));
  }
}
