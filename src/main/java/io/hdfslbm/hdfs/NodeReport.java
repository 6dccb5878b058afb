package io.hdfslbm.hdfs;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.State;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;

/** The DataNodes at one moment, in our terms and in Hadoop's. */
public record NodeReport(Nodes nodes, Map<String, DatanodeInfo> liveById, int storages) {
  /** Hadoop 3.4 and later. */
  public static final String RESERVE_KEY =
      "dfs.datanode.round-robin-volume-choosing-policy.additional-available-space";

  static NodeReport fetch(DFSClient client, Configuration conf) throws IOException {
    DatanodeStorageReport[] reports = client.getDatanodeStorageReport(DatanodeReportType.LIVE);
    // Heartbeats carry the NameNode's clock, so they are compared with each other and not with
    // ours.
    long staleBefore =
        Arrays.stream(reports)
                .mapToLong(report -> report.getDatanodeInfo().getLastUpdateMonotonic())
                .max()
                .orElse(0)
            - staleMillis(conf);
    Map<String, NodeInfo> nodes = new HashMap<>();
    Map<String, DatanodeInfo> live = new HashMap<>();
    for (DatanodeStorageReport report : reports) {
      DatanodeInfo info = report.getDatanodeInfo();
      live.put(info.getDatanodeUuid(), info);
      nodes.put(
          info.getDatanodeUuid(), convert(info, stateOfLive(info, staleBefore), volumes(report)));
    }
    for (DatanodeInfo info : client.datanodeReport(DatanodeReportType.DEAD)) {
      // A host that is listed in dfs.hosts but has never registered has no id.
      if (!Strings.isNullOrEmpty(info.getDatanodeUuid())) {
        nodes.put(info.getDatanodeUuid(), convert(info, State.DEAD, List.of()));
      }
    }
    // A target knows the length of a block only once it has it, so it asks for room for a whole
    // one.
    long headroom =
        client.getServerDefaults().getBlockSize()
            + conf.getLongBytes(RESERVE_KEY, 1024 * Units.MIB);
    return new NodeReport(
        new Nodes(nodes.values(), headroom),
        live,
        Arrays.stream(reports).mapToInt(report -> report.getStorageReports().length).sum());
  }

  /**
   * Sooner than the NameNode, since a node that is restarting is back before it would be called so.
   */
  private static long staleMillis(Configuration conf) {
    return Math.min(
        conf.getLong(
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY,
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_DEFAULT),
        Math.max(10_000, 3 * heartbeat(conf).toMillis()));
  }

  public static Duration heartbeat(Configuration conf) {
    return Duration.ofMillis(
        conf.getTimeDuration(
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY,
            DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_DEFAULT,
            TimeUnit.SECONDS,
            TimeUnit.MILLISECONDS));
  }

  NodeReport with(UnaryOperator<NodeInfo> change) {
    return new NodeReport(nodes.with(change), liveById, storages);
  }

  public Collection<DatanodeInfo> live() {
    return liveById.values();
  }

  /** The mean number of volumes on a live node. */
  double storagesPerNode() {
    return (double) storages / Math.max(1, liveById.size());
  }

  DatanodeInfo infoOf(String liveNode) {
    return requireNonNull(liveById.get(liveNode));
  }

  private static NodeInfo convert(DatanodeInfo info, State state, List<Volume> volumes) {
    return new NodeInfo(
            info.getDatanodeUuid(),
            info.getXferAddr(true),
            info.getXferAddr(),
            info.getNetworkLocation(),
            Strings.emptyToNull(info.getUpgradeDomain()),
            state,
            Map.of(),
            1,
            0,
            List.of())
        .withVolumes(volumes);
  }

  private static State stateOfLive(DatanodeInfo info, long staleBefore) {
    return switch (info.getAdminState()) {
      case NORMAL -> info.getLastUpdateMonotonic() < staleBefore ? State.STALE : State.IN_SERVICE;
      case DECOMMISSION_INPROGRESS -> State.DECOMMISSIONING;
      case DECOMMISSIONED -> State.DECOMMISSIONED;
      case ENTERING_MAINTENANCE, IN_MAINTENANCE -> State.IN_MAINTENANCE;
    };
  }

  private static List<Volume> volumes(DatanodeStorageReport report) {
    List<Volume> volumes = new ArrayList<>();
    for (StorageReport volume : report.getStorageReports()) {
      DatanodeStorage storage = volume.getStorage();
      if (!volume.isFailed()
          && storage.getState() == DatanodeStorage.State.NORMAL
          && storage.getStorageType().isMovable()) {
        // Like the Balancer since Hadoop 3.4, count whatever fills the volume, not only blocks.
        volumes.add(
            new Volume(
                storage.getStorageID(),
                storage.getStorageType().name(),
                volume.getCapacity(),
                Math.max(0, volume.getCapacity() - volume.getRemaining()),
                null,
                1));
      }
    }
    volumes.sort(Comparator.comparing(Volume::id));
    return volumes;
  }
}
