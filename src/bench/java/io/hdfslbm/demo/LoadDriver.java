package io.hdfslbm.demo;

import io.hdfslbm.Units;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.ReconfigurationException;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/**
 * Puts a dataset under load on an embedded cluster whose DataNodes each have a limit on their rate,
 * and measures it. The dataset must have been written.
 */
record LoadDriver(EmbeddedCluster cluster, Dataset dataset, Random random) {
  static final int DATA_NODES = 15;
  static final int RACKS = 3;
  static final long READ_LIMIT = 8 * Units.MIB;

  /** Hadoop 3.4 added it, and it gives each DataNode a queue of its own. */
  static final String READ_LIMIT_KEY = "dfs.datanode.data.read.bandwidthPerSec";

  private static final Duration WARM_UP = Duration.ofSeconds(5);

  /** The reads a second at which the busiest DataNode is expected to be at its read limit. */
  double saturatingRate() throws IOException {
    return READ_LIMIT / bytesOfOneRead().getMax();
  }

  private DoubleSummaryStatistics bytesOfOneRead() throws IOException {
    return new BytesPerNode(cluster.fs(), dataset.paths())
        .perNode(
            dataset.files().stream()
                .collect(Collectors.toMap(Dataset.File::path, Dataset.File::share)));
  }

  /** Stock HDFS then makes that DataNode the first holder of each file. */
  static void writeFromOneHost(Dataset dataset, EmbeddedCluster cluster, Random random)
      throws IOException {
    for (Dataset.File file : dataset.files()) {
      cluster.writeFromFirstHost(file.path(), Clusters.RS_6_3.name(), file.content(), random);
    }
  }

  /** Lets the JIT compiler settle, so that it is not counted against the first measurement. */
  void warmUp(double readsPerSecond) throws IOException {
    ReadLoad.during(WARM_UP, dataset, readsPerSecond, random, cluster.fs());
  }

  /** Sets the bytes a second that each DataNode may send. 0 is no limit. */
  static void limitReads(EmbeddedCluster cluster, long limit) throws IOException {
    try {
      for (DataNode node : cluster.hadoop().getDataNodes()) {
        node.reconfigureProperty(READ_LIMIT_KEY, Long.toString(limit));
      }
    } catch (ReconfigurationException e) {
      throw new IOException("Limiting reads needs Hadoop 3.4 or later", e);
    }
  }

  /** Two drivers with one seed make the same reads at the same times. */
  LoadDriver withSeed(long seed) {
    return new LoadDriver(cluster, dataset, new Random(seed));
  }

  /** Each call draws its reads afresh. */
  Measurement measure(double readsPerSecond, Duration length) throws IOException {
    DoubleSummaryStatistics bytes = bytesOfOneRead();
    double limit = READ_LIMIT / readsPerSecond;
    return Measurement.of(
        ReadLoad.during(length, dataset, readsPerSecond, random, cluster.fs()),
        bytes.getMax() / limit,
        bytes.getSum() / DATA_NODES / limit,
        0);
  }
}
