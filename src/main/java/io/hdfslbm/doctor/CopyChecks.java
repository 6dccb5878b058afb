package io.hdfslbm.doctor;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.DataNodeCalls;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NodeReport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Whether DataNodes have the space to take a block, and the bandwidth to copy one in good time. */
record CopyChecks(NameNodeClient nameNode, NodeReport report, Settings settings) {
  /** The nodes that are asked for their bandwidth. dfsadmin sets the same on all. */
  private static final int SAMPLE = 10;

  Finding freeSpace() {
    List<NodeInfo> all = inService();
    long headroom = report.nodes().headroom();
    List<NodeInfo> full =
        all.stream()
            .filter(
                node ->
                    node.storage().values().stream()
                        .allMatch(storage -> storage.room() <= headroom))
            .toList();
    String needed =
        "a volume with over "
            + Units.bytes(headroom)
            + " free, which a DataNode needs to take any block.";
    return full.isEmpty()
        ? Finding.ok("free-space", "Every DataNode in service has " + needed)
        : new Finding(
            "free-space",
            full.size() == all.size() ? Finding.Level.PROBLEM : Finding.Level.WARNING,
            Units.format(
                "%,d of %s, such as %s, lack %s",
                full.size(), Units.count(all.size(), "DataNode"), full.get(0), needed),
            "Free some space. If the DataNodes have a smaller "
                + NodeReport.RESERVE_KEY
                + ", set it on this host too.");
  }

  Finding bandwidth() throws IOException {
    OptionalLong lowest =
        inService().stream()
            .limit(SAMPLE)
            .flatMapToLong(
                node ->
                    DataNodeCalls.balancingBandwidth(report, node.id(), nameNode.conf()).stream())
            .min();
    if (lowest.isEmpty()) {
      return Finding.warning(
          "bandwidth",
          "No DataNode told its balancing bandwidth.",
          "Check that this host can reach their dfs.datanode.ipc.address. Moves work without it.");
    }
    long block = nameNode.fs().getServerDefaults().getBlockSize();
    Duration copy =
        Duration.ofSeconds(
            block * settings.get(Keys.MOVES_PER_SOURCE) / Math.max(1, lowest.getAsLong()) + 1);
    String detail =
        Units.format(
            "The balancing bandwidth is %s/s, so a move of a full block can take %s.",
            Units.bytes(lowest.getAsLong()), Units.duration(copy));
    return copy.multipliedBy(10).compareTo(settings.get(Keys.MOVE_TIMEOUT)) <= 0
        ? Finding.ok("bandwidth", detail)
        : Finding.warning(
            "bandwidth",
            detail,
            "Raise it with \"hdfs dfsadmin -setBalancerBandwidth\" and in dfs.datanode.balance.bandwidthPerSec. A move is given up after "
                + Keys.MOVE_TIMEOUT
                + ".");
  }

  private List<NodeInfo> inService() {
    return report.nodes().all().stream().filter(NodeInfo::isInService).toList();
  }
}
