package io.hdfslbm.policy;

import java.io.IOException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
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
  static final HiddenNodes NONE =
      new HiddenNodes(Collections.emptyList(), Collections.emptySet(), 0);

  static final HiddenNodes UNKNOWN = new HiddenNodes(null, Collections.emptySet(), 0);

  private static final Logger LOG = LoggerFactory.getLogger(LbmBlockPlacementPolicy.class);

  /** These hide nodes by how full they are, yet leave them in the Balancer's topology. */
  private static final Pattern SELECTIVE =
      Pattern.compile("(?i)(^|\\s)-(exclude)?(source|target)\\s");

  /** These leave nodes out of the Balancer's topology. */
  private static final Pattern PARTIAL = Pattern.compile("(?i)(^|\\s)-(in|ex)clude\\s");

  /** More than any group has blocks. */
  private static final int MANY = 1000;

  /** Null if the NameNode would not say. */
  private final @Nullable Set<DatanodeInfo> nodes;

  /**
   * The Balancer hides a node's storage types one by one, so it may name these and hide them too.
   */
  private final Set<DatanodeInfo> mixed;

  private final int widestPolicy;

  HiddenNodes(@Nullable Collection<DatanodeInfo> nodes, Set<DatanodeInfo> mixed, int widestPolicy) {
    this.nodes = nodes == null ? null : new CopyOnWriteArraySet<>(nodes);
    this.mixed = mixed;
    this.widestPolicy = widestPolicy;
  }

  /**
   * Asks the NameNode that the Balancer works for which of its nodes it does not show. A policy is
   * not told the options, so it reads them from the command line.
   */
  static HiddenNodes besides(NetworkTopology topology, Configuration conf) {
    String command = System.getProperty("sun.java.command", "");
    Set<Node> shown = new HashSet<>(topology.getLeaves(NodeBase.ROOT));
    boolean selective = SELECTIVE.matcher(command).find();
    Set<DatanodeInfo> hidden = new HashSet<>();
    Set<DatanodeInfo> mixed = new HashSet<>();
    int widest = 0;
    try {
      for (NameserviceNodes each :
          NameserviceNodes.behind(shown, PARTIAL.matcher(command).find(), conf)) {
        each.holders().filter(node -> selective || !shown.contains(node)).forEach(hidden::add);
        mixed.addAll(each.withSeveralStorageTypes);
        widest = Math.max(widest, each.widestPolicy);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "Cannot ask the NameNode for its DataNodes, so in this iteration blocks move only within"
              + " their racks: {}",
          e.toString());
      return UNKNOWN;
    }
    if (!hidden.isEmpty()) {
      LOG.warn(
          "The blocks of up to {} DataNodes cannot be seen, because those are out of service or"
              + " left out by an option. Their racks take few blocks from other racks.",
          hidden.size());
    }
    return new HiddenNodes(hidden, mixed, widest);
  }

  /** A node that the caller has named is not hidden, unless it has several types of storage. */
  void sawAll(Collection<DatanodeInfo> named) {
    if (nodes != null) {
      named.stream().filter(node -> !mixed.contains(node)).forEach(nodes::remove);
    }
  }

  boolean isEmpty() {
    return nodes != null && nodes.isEmpty();
  }

  /** The most blocks that a group can have besides these many, for all that its width says. */
  int mostBesides(int blocks) {
    return blocks <= widestPolicy ? widestPolicy - blocks : MANY;
  }

  /** How many of them are in one rack, or other failure domain, besides these. */
  int countIn(
      String domain, Function<DatanodeInfo, String> domainOf, Collection<DatanodeInfo> named) {
    return nodes == null
        ? MANY
        : (int)
            nodes.stream()
                .filter(node -> !named.contains(node))
                .map(domainOf)
                .filter(domain::equals)
                .count();
  }
}
