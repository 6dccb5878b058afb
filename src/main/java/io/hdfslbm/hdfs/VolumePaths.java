package io.hdfslbm.hdfs;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Volume;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The folders of the DataNodes' disks. A node is asked when it has a disk that is new, and only if
 * it has several. A disk whose node does not answer goes by its storage id.
 */
final class VolumePaths {
  private static final int THREADS = 32;
  private static final Duration DEADLINE = Duration.ofSeconds(10);

  private final Configuration conf;
  private final Map<String, String> byVolume = new ConcurrentHashMap<>();

  /** A node that cannot tell logs an error each time, so it is left alone for a while. */
  private final Cache<String, Boolean> asked =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofHours(1)).build();

  VolumePaths(Configuration conf) {
    this.conf = conf;
  }

  synchronized NodeReport addTo(NodeReport report) {
    List<Callable<Boolean>> questions =
        report.nodes().all().stream()
            .filter(node -> node.hasSeveralDisks() && node.isInService())
            .filter(node -> node.volumes().stream().anyMatch(this::isNew))
            .<Callable<Boolean>>map(node -> () -> learn(node, report.infoOf(node.id())))
            .toList();
    if (!questions.isEmpty()) {
      ExecutorService threads =
          Executors.newFixedThreadPool(
              THREADS,
              new ThreadFactoryBuilder()
                  .setDaemon(true)
                  .setNameFormat("hdfs-lbm-disks-%d")
                  .build());
      try {
        threads.invokeAll(questions, DEADLINE.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        threads.shutdownNow();
      }
    }
    return report.with(
        node -> node.withEachVolume(volume -> volume.withPath(byVolume.get(volume.id()))));
  }

  private boolean isNew(Volume volume) {
    return !byVolume.containsKey(volume.id()) && asked.getIfPresent(volume.id()) == null;
  }

  private boolean learn(NodeInfo node, DatanodeInfo info) throws IOException {
    node.volumes().forEach(volume -> asked.put(volume.id(), true));
    byVolume.putAll(DataNodeCalls.volumePaths(info, conf));
    return true;
  }
}
