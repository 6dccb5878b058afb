package io.hdfslbm.cluster;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The DataNodes of a cluster, in the order of their ids. */
public final class Nodes {
  private final List<NodeInfo> all;
  private final Map<String, Integer> positions = new HashMap<>();

  public Nodes(Collection<NodeInfo> nodes) {
    all = nodes.stream().sorted(Comparator.comparing(NodeInfo::id)).toList();
    for (int i = 0; i < all.size(); i++) {
      positions.put(all.get(i).id(), i);
    }
  }

  public List<NodeInfo> all() {
    return all;
  }

  /** The position in {@link #all}, or -1. */
  public int positionOf(String id) {
    return positions.getOrDefault(id, -1);
  }

  public Optional<NodeInfo> find(String id) {
    int position = positionOf(id);
    return position < 0 ? Optional.empty() : Optional.of(all.get(position));
  }

  /** For people. A node that is gone has only its id. */
  public String nameOf(String id) {
    return find(id).map(NodeInfo::name).orElse(id);
  }

  /** For an id that is known to be here. */
  public NodeInfo get(String id) {
    return all.get(positionOf(id));
  }

  /** How many can serve reads: the paper's m. */
  public int liveCount() {
    return (int) all.stream().filter(node -> !node.isDead()).count();
  }

  /** Whether the node can serve reads. */
  public boolean isAlive(String id) {
    int position = positionOf(id);
    return position >= 0 && !all.get(position).isDead();
  }
}
