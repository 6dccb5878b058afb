package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.cluster.Nodes;
import java.util.HashMap;
import java.util.Map;

/** How full the nodes are once the moves so far have landed. Each storage type stands alone. */
final class DiskUse {
  private static final Storage NONE = new Storage(0, 0, 0);

  private record Volumes(String node, String type) {}

  private final Map<Volumes, Long> gained = new HashMap<>();
  private final Map<String, Double> meanPercent = new HashMap<>();

  DiskUse(Nodes nodes) {
    Map<String, Double> capacity = new HashMap<>();
    Map<String, Double> used = new HashMap<>();
    for (NodeInfo node : nodes.all()) {
      // The Balancer's mean takes in stale nodes too.
      if (node.isInService() || node.state() == NodeInfo.State.STALE) {
        node.storage()
            .forEach(
                (type, storage) -> {
                  capacity.merge(type, (double) storage.capacity(), Double::sum);
                  used.merge(type, (double) storage.used(), Double::sum);
                });
      }
    }
    capacity.forEach(
        (type, total) ->
            meanPercent.put(type, 100 * used.getOrDefault(type, 0.0) / Math.max(1, total)));
  }

  void add(Move move) {
    String type = move.block().storageType();
    gained.merge(new Volumes(move.source().id(), type), -move.bytes(), Long::sum);
    gained.merge(new Volumes(move.target().id(), type), move.bytes(), Long::sum);
  }

  /** Space freed by a move is not counted on: it may be on another volume, and comes late. */
  long room(NodeInfo node, String type) {
    return node.storage().getOrDefault(type, NONE).room() - Math.max(0, gained(node, type));
  }

  double percentWith(NodeInfo node, String type, long moreBytes) {
    Storage storage = node.storage().getOrDefault(type, NONE);
    return 100
        * ((double) storage.used() + gained(node, type) + moreBytes)
        / Math.max(1, storage.capacity());
  }

  double meanPercent(String type) {
    return meanPercent.getOrDefault(type, 0.0);
  }

  private long gained(NodeInfo node, String type) {
    return gained.getOrDefault(new Volumes(node.id(), type), 0L);
  }
}
