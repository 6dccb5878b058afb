package io.hdfslbm.policy;

import java.io.IOException;
import java.net.URI;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.apache.hadoop.net.NodeBase;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The DataNodes that the Balancer and the Mover leave out when they list a group's holders: those
 * that are out of service, and those that the Balancer's options rule out. Any of them may hold a
 * block of any group. Thread-safe.
 */
final class HiddenNodes {
  static final HiddenNodes NONE = new HiddenNodes(Collections.emptyList(), 0);

  private static final Logger LOG = LoggerFactory.getLogger(LbmBlockPlacementPolicy.class);

  /** A dead node may come back with its blocks. After this long, they have been rebuilt. */
  private static final long REBUILT_MILLIS = TimeUnit.DAYS.toMillis(1);

  /** These hide nodes by how full they are, yet leave them in the Balancer's topology. */
  private static final Pattern SELECTIVE =
      Pattern.compile("(?i)(^|\\s)-(exclude)?(source|target)\\s");

  /** More than any group has blocks. */
  private static final int MANY = 1000;

  /** Null if the NameNode would not say. */
  private final @Nullable Set<DatanodeInfo> nodes;

  private final int widestPolicy;

  HiddenNodes(@Nullable Collection<DatanodeInfo> nodes, int widestPolicy) {
    this.nodes = nodes == null ? null : new CopyOnWriteArraySet<>(nodes);
    this.widestPolicy = widestPolicy;
  }

  /**
   * Asks the NameNodes that the Balancer works for which of their nodes it does not show. A policy
   * is not told the options, so it reads them from the command line.
   */
  static HiddenNodes besides(NetworkTopology shown, Configuration conf) {
    Map<String, DatanodeInfo> hidden = new HashMap<>();
    boolean selective = SELECTIVE.matcher(System.getProperty("sun.java.command", "")).find();
    Set<Node> known =
        selective ? Collections.emptySet() : new HashSet<>(shown.getLeaves(NodeBase.ROOT));
    int widest = 0;
    try {
      for (URI nameservice : DFSUtil.getInternalNsRpcUris(conf)) {
        try (DFSClient client = new DFSClient(nameservice, conf)) {
          DatanodeInfo[] all = client.datanodeReport(DatanodeReportType.ALL);
          long now = Arrays.stream(all).mapToLong(DatanodeInfo::getLastUpdate).max().orElse(0);
          for (DatanodeInfo node : all) {
            if (!known.contains(node) && mayHoldBlocks(node, now)) {
              hidden.put(node.getDatanodeUuid(), node);
            }
          }
          for (ErasureCodingPolicyInfo policy : client.getErasureCodingPolicies()) {
            widest = Math.max(widest, policy.isEnabled() ? Parity.widthOf(policy.getPolicy()) : 0);
          }
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "Cannot ask the NameNode for its DataNodes, so in this iteration blocks move only within"
              + " their racks: {}",
          e.toString());
      return new HiddenNodes(null, 0);
    }
    if (!hidden.isEmpty()) {
      LOG.warn(
          "The blocks of up to {} DataNodes cannot be seen, because those are out of service or"
              + " left out by an option. Their racks take few blocks from other racks.",
          hidden.size());
    }
    return new HiddenNodes(hidden.values(), widest);
  }

  /** A node that the caller has named is not hidden. */
  void sawAll(Collection<DatanodeInfo> named) {
    if (nodes != null) {
      named.forEach(nodes::remove);
    }
  }

  boolean isEmpty() {
    return nodes != null && nodes.isEmpty();
  }

  /** The most blocks that a group can have besides these many, for all that its width says. */
  int mostBesides(int blocks) {
    return blocks <= widestPolicy ? widestPolicy - blocks : MANY;
  }

  /** How many of them are in one rack, or other failure domain. */
  int countIn(String domain, Function<DatanodeInfo, String> domainOf) {
    return nodes == null ? MANY : (int) nodes.stream().map(domainOf).filter(domain::equals).count();
  }

  private static boolean mayHoldBlocks(DatanodeInfo node, long now) {
    return !node.isDecommissioned()
        && (node.isMaintenance() || now - node.getLastUpdate() < REBUILT_MILLIS);
  }
}
