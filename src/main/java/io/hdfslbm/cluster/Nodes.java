package io.hdfslbm.cluster;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The DataNodes of a cluster, in the order of their ids. */
public final class Nodes {
  /** Hadoop's defaults: a block of 128 MiB, and a reserve of 1 GiB. */
  private static final long USUAL_HEADROOM = (128 + 1024) * Units.MIB;

  private final long headroom;
  private final List<NodeInfo> all;
  private final Map<String, Integer> positions = new HashMap<>();

  public static Nodes of(Collection<NodeInfo> nodes) {
    return new Nodes(nodes, likelyHeadroom(nodes));
  }

  public Nodes(Collection<NodeInfo> nodes, long headroom) {
    this.headroom = headroom;
    all = nodes.stream().sorted(Comparator.comparing(NodeInfo::id)).toList();
    for (int i = 0; i < all.size(); i++) {
      positions.put(all.get(i).id(), i);
    }
  }

  /** Hadoop's default, unless the disks are too small to have been filled under it. */
  static long likelyHeadroom(Collection<NodeInfo> nodes) {
    return nodes.stream()
            .flatMap(node -> node.storage().values().stream())
            .anyMatch(storage -> storage.capacity() > 2 * USUAL_HEADROOM)
        ? USUAL_HEADROOM
        : 0;
  }

  public List<NodeInfo> all() {
    return all;
  }

  /** A DataNode takes a block, however small, only on a volume with more free bytes than this. */
  public long headroom() {
    return headroom;
  }

  /** The position in {@link #all}, or -1. */
  public int positionOf(String id) {
    return positions.getOrDefault(id, -1);
  }

  public Optional<NodeInfo> find(String id) {
    int position = positionOf(id);
    return position < 0 ? Optional.empty() : Optional.of(all.get(position));
  }

  public Nodes with(UnaryOperator<NodeInfo> change) {
    return new Nodes(all.stream().map(change).toList(), headroom);
  }

  /** Takes the memory of their hosts, by their ids. */
  public Nodes withMemory(Map<String, Long> memory) {
    return with(node -> node.withMemory(memory.getOrDefault(node.id(), 0L)));
  }

  /** Names that match no node may be typing errors, or nodes long retired. */
  public void warnOfUnknown(NavigableSet<String> names, String option, Progress progress) {
    Set<String> unknown = new TreeSet<>(names);
    all.stream().flatMap(node -> node.namesAmong(names)).forEach(unknown::remove);
    warnOfUnmatched(unknown, option, progress);
  }

  public static void warnOfUnmatched(Set<String> unknown, String option, Progress progress) {
    if (!unknown.isEmpty()) {
      progress.warn(
          Units.format(
              "%s in %s matched no DataNode: %s",
              Units.count(unknown.size(), "name"),
              option,
              String.join(", ", Iterables.limit(unknown, 5))));
    }
  }

  /**
   * The id of the node for each of these names that stands for exactly one. A port that is no
   * node's may be that of a web server or an exporter, so the host alone then counts. Of two names
   * for one node the more exact one wins, and both count if they differ only in such a port.
   */
  public Map<String, String> idsOf(Set<String> names) {
    Map<String, String> ids = new HashMap<>();
    for (UnaryOperator<String> form :
        List.<UnaryOperator<String>>of(name -> name, name -> name.replaceFirst(":\\d+$", ""))) {
      TreeMultimap<String, String> byForm = TreeMultimap.create();
      Sets.difference(names, ids.keySet())
          .forEach(name -> byForm.put(form.apply(name).toLowerCase(Locale.ROOT), name));
      Set<String> named = Set.copyOf(ids.values());
      ListMultimap<String, String> nodesByForm = ArrayListMultimap.create();
      for (NodeInfo node : all) {
        if (!named.contains(node.id())) {
          node.namesAmong(byForm.keySet())
              .findFirst()
              .ifPresent(name -> nodesByForm.put(name, node.id()));
        }
      }
      Multimaps.asMap(nodesByForm)
          .forEach(
              (given, nodes) -> {
                if (nodes.size() == 1) {
                  byForm.get(given).forEach(name -> ids.put(name, nodes.get(0)));
                }
              });
    }
    return ids;
  }

  /** That of all live nodes together, which is their number if they are equal. */
  public double totalSpeed() {
    return all.stream().filter(node -> !node.isDead()).mapToDouble(NodeInfo::speed).sum();
  }

  /** For people. A node that is gone has only its id. */
  public String nameOf(String id) {
    return find(id).map(NodeInfo::name).orElse(id);
  }

  /** The same with one of its disks, if it has several. */
  public String nameOf(String id, @Nullable String volume) {
    return find(id).map(node -> node.nameWith(volume)).orElse(id);
  }

  /** The median number of disks of the live nodes whose disks are known, or else 1. */
  public int usualDisks() {
    int[] counts =
        all.stream()
            .filter(node -> !node.isDead() && !node.volumes().isEmpty())
            .mapToInt(node -> node.volumes().size())
            .sorted()
            .toArray();
    return counts.length == 0 ? 1 : counts[counts.length / 2];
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

  /** Throws {@link LbmException} unless the name stands for exactly one. */
  public NodeInfo named(String name) {
    String id = idsOf(Set.of(name)).get(name);
    if (id == null) {
      throw LbmException.badInput(
          "\"" + name + "\" names no DataNode of this cluster or snapshot, or more than one.",
          "Give its host, its host and port, or its UUID"
              + all.stream().findFirst().map(first -> ", such as " + first.name()).orElse("")
              + ".");
    }
    return get(id);
  }
}
