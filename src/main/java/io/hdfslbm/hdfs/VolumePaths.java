package io.hdfslbm.hdfs;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Volume;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.ipc.RemoteException;

/**
 * The folders of the DataNodes' disks. A node is asked when it has a disk that is new, and then now
 * and again, and only if it has several. A disk whose node does not answer goes by its storage id.
 */
final class VolumePaths {

  /**
   * Disks can swap their folders at a reboot, and a node that cannot tell logs an error each time.
   */
  private static final Duration AFTER_AN_ANSWER = Duration.ofHours(1);

  private static final Duration AFTER_SILENCE = Duration.ofMinutes(5);

  private final Configuration conf;
  private final Map<String, String> byVolume = new ConcurrentHashMap<>();

  /** By volume, in {@link System#nanoTime}. */
  private final Map<String, Long> nextQuestion = new ConcurrentHashMap<>();

  VolumePaths(Configuration conf) {
    this.conf = conf;
  }

  synchronized NodeReport addTo(NodeReport report) {
    List<Callable<Boolean>> questions =
        report.nodes().all().stream()
            .filter(node -> node.hasSeveralDisks() && node.isInService())
            .filter(node -> node.volumes().stream().anyMatch(this::isDue))
            .<Callable<Boolean>>map(node -> () -> learn(node, report.infoOf(node.id())))
            .toList();
    DataNodeCalls.allAtOnce(questions);
    return report.with(
        node -> node.withEachVolume(volume -> volume.withPath(byVolume.get(volume.id()))));
  }

  private boolean isDue(Volume volume) {
    Long next = nextQuestion.get(volume.id());
    return next == null || System.nanoTime() - next >= 0;
  }

  private boolean learn(NodeInfo node, DatanodeInfo info) throws IOException {
    postpone(node, AFTER_SILENCE);
    try {
      byVolume.putAll(DataNodeCalls.volumePaths(info, conf));
    } catch (RemoteException refused) {
      // Its disks go by their ids.
    }
    postpone(node, AFTER_AN_ANSWER);
    return true;
  }

  private void postpone(NodeInfo node, Duration time) {
    node.volumes()
        .forEach(volume -> nextQuestion.put(volume.id(), System.nanoTime() + time.toNanos()));
  }
}
