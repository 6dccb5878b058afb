package io.hdfslbm.policy;

import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.net.Node;

/** What one NameNode says of its DataNodes. With federation, each may have others. */
final class NameserviceNodes {
  /** A dead node may come back with its blocks. After this long, they have been rebuilt. */
  private static final long REBUILT_MILLIS = TimeUnit.DAYS.toMillis(1);

  final Set<DatanodeInfo> withSeveralStorageTypes = new HashSet<>();
  final int widestPolicy;
  private final Set<DatanodeInfo> all = new HashSet<>();
  private final Set<DatanodeInfo> inService = new HashSet<>();

  private NameserviceNodes(DFSClient client) throws IOException {
    for (DatanodeStorageReport report : client.getDatanodeStorageReport(DatanodeReportType.LIVE)) {
      DatanodeInfo node = report.getDatanodeInfo();
      all.add(node);
      if (node.isInService()) {
        inService.add(node);
      }
      if (Arrays.stream(report.getStorageReports())
              .map(each -> each.getStorage().getStorageType())
              .distinct()
              .count()
          > 1) {
        withSeveralStorageTypes.add(node);
      }
    }
    Collections.addAll(all, client.datanodeReport(DatanodeReportType.DEAD));
    widestPolicy =
        Arrays.stream(client.getErasureCodingPolicies())
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .mapToInt(policy -> Parity.widthOf(policy.getPolicy()))
            .max()
            .orElse(0);
  }

  /**
   * The nameservices that a Balancer which shows these nodes may be working for. It works for one
   * at a time, and does not say which.
   *
   * @param partial whether it may leave out nodes that are in service
   */
  static List<NameserviceNodes> behind(Set<Node> shown, boolean partial, Configuration conf)
      throws IOException {
    List<NameserviceNodes> possible = new ArrayList<>();
    for (URI nameservice : DFSUtil.getInternalNsRpcUris(conf)) {
      try (DFSClient client = new DFSClient(nameservice, conf)) {
        possible.add(new NameserviceNodes(client));
      }
    }
    List<NameserviceNodes> knowing = narrowed(possible, each -> each.all.containsAll(shown));
    return partial ? knowing : narrowed(knowing, each -> shown.containsAll(each.inService));
  }

  /** The nodes that may hold a block which counts. */
  Stream<DatanodeInfo> holders() {
    long now = all.stream().mapToLong(DatanodeInfo::getLastUpdate).max().orElse(0);
    return all.stream()
        .filter(node -> !node.isDecommissioned())
        .filter(node -> node.isMaintenance() || now - node.getLastUpdate() < REBUILT_MILLIS);
  }

  /** All of them if none fits, as when a node has come or gone since the Balancer looked. */
  private static List<NameserviceNodes> narrowed(
      List<NameserviceNodes> possible, Predicate<NameserviceNodes> fits) {
    List<NameserviceNodes> fitting = possible.stream().filter(fits).collect(Collectors.toList());
    return fitting.isEmpty() ? possible : fitting;
  }
}
