package io.hdfslbm.planner;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Floats;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.profile.Folders;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sums the planner's own model of the load up into a {@link LoadProfile}. */
final class LoadProfileBuilder {
  /** With at most this many loads in all, and folder names this short, a profile fits its limit. */
  private static final int MOST_LOADS = 300_000;

  private static final int LONGEST_FOLDER = 1024;

  private final Blocks blocks;
  private final int slots;
  private final int buckets;

  /** The mean load of each group, if it is striped. */
  private final double[] groupLoads;

  private LoadProfileBuilder(Blocks blocks, int slots) {
    this.blocks = blocks;
    this.slots = slots;
    int listed = Math.max(1, Math.min(LoadProfile.MAX_NODES, blocks.nodes().all().size()));
    buckets = Math.min(slots, Math.min(LoadProfile.MAX_BUCKETS, MOST_LOADS / listed));
    groupLoads = new double[blocks.groupCount()];
    for (int block = 0; block < blocks.count(); block++) {
      groupLoads[blocks.group(block)] += blocks.isStriped(block) ? loadOf(block) : 0;
    }
  }

  static LoadProfile profile(Blocks blocks, int slots) {
    LoadProfileBuilder builder = new LoadProfileBuilder(blocks, slots);
    Map<String, float[]> loads = builder.busiestNodes();
    Map<String, Float> speeds =
        blocks.nodes().all().stream()
            .filter(node -> node.speed() != 1 && loads.containsKey(node.id()))
            .collect(Collectors.toMap(NodeInfo::id, node -> (float) node.speed()));
    return new LoadProfile(
        builder.buckets, loads, builder.busiestFolders(), builder.hotGroups(), speeds);
  }

  private Map<String, float[]> busiestNodes() {
    Loads loads = new Loads(blocks, slots, weight -> weight);
    List<NodeInfo> nodes = blocks.nodes().all();
    return IntStream.range(0, nodes.size())
        .filter(node -> !nodes.get(node).isDead())
        .boxed()
        .sorted(Comparator.comparingDouble(node -> -loads.sum(node)))
        .limit(LoadProfile.MAX_NODES)
        .collect(
            Collectors.toMap(
                node -> nodes.get(node).id(),
                node ->
                    Floats.toArray(Loads.inBuckets(slot -> loads.at(node, slot), slots, buckets))));
  }

  /** They fill at most half of what any node stores, which leaves the Balancer the other half. */
  private int[] hotGroups() {
    List<NodeInfo> nodes = blocks.nodes().all();
    long[] bytesLeft =
        nodes.stream()
            .mapToLong(
                node ->
                    node.storage().values().stream().mapToLong(NodeInfo.Storage::used).sum() / 2)
            .toArray();
    IntStream.Builder keys = IntStream.builder();
    for (int group :
        IntStream.range(0, groupLoads.length)
            .filter(each -> groupLoads[each] > 0)
            .boxed()
            .collect(
                Comparators.greatest(
                    LoadProfile.MAX_HOT_GROUPS,
                    Comparator.comparingDouble(each -> groupLoads[each])))) {
      if (blocksOf(group).allMatch(block -> blocks.bytes(block) <= bytesLeft[blocks.node(block)])) {
        blocksOf(group).forEach(block -> bytesLeft[blocks.node(block)] -= blocks.bytes(block));
        keys.add(
            LoadProfile.keyOfGroup(
                blocksOf(group).mapToObj(block -> nodes.get(blocks.node(block)).id())));
      }
    }
    return keys.build().toArray();
  }

  private double loadOf(int block) {
    return blocks.weight(block) * blocks.series(block).total() / slots;
  }

  private IntStream blocksOf(int group) {
    return IntStream.range(blocks.firstOfGroup(group), blocks.firstOfGroup(group + 1));
  }

  private Map<String, Folder> busiestFolders() {
    Map<String, double[]> bySlot = new HashMap<>();
    Map<String, double[]> byIndex = new HashMap<>();
    Map<String, Double> squares = new HashMap<>();
    for (String folder : chooseFolders()) {
      bySlot.put(folder, new double[slots]);
      byIndex.put(folder, new double[EcPolicy.MAX_WIDTH]);
    }
    forEachFolderOfEachBlock(
        (folder, block) -> {
          double[] loads = bySlot.get(folder);
          if (loads != null) {
            blocks.series(block).addTo(loads, blocks.weight(block));
            requireNonNull(byIndex.get(folder))[blocks.index(block)] += loadOf(block);
            squares.merge(folder, loadOf(block) * groupLoads[blocks.group(block)], Double::sum);
          }
        });
    Map<String, Folder> folders = new HashMap<>();
    bySlot.forEach(
        (folder, loads) -> {
          double[] indices = requireNonNull(byIndex.get(folder));
          double total = Arrays.stream(indices).sum();
          folders.put(
              folder,
              new Folder(
                  Floats.toArray(Loads.inBuckets(slot -> loads[slot], slots, buckets)),
                  Floats.toArray(Doubles.asList(indices)),
                  total > 0 ? (float) (requireNonNull(squares.get(folder)) / total) : 0));
        });
    return folders;
  }

  /** A pass of its own, because there can be more folders than files and each series is large. */
  private List<String> chooseFolders() {
    Map<String, Double> loads = new HashMap<>();
    forEachFolderOfEachBlock((folder, block) -> loads.merge(folder, loadOf(block), Double::sum));
    return loads.entrySet().stream()
        .filter(folder -> folder.getKey().length() <= LONGEST_FOLDER)
        // A folder that has all its parent's reads says nothing more.
        .filter(
            folder ->
                folder.getKey().equals("/")
                    || !folder.getValue().equals(loads.get(HdfsPaths.parent(folder.getKey()))))
        .sorted(
            Map.Entry.<String, Double>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry::getKey))
        .limit(LoadProfile.MAX_FOLDERS)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Passes over the blocks that are cold or replicated. */
  private void forEachFolderOfEachBlock(ObjIntConsumer<String> visitor) {
    String path = "";
    List<String> folders = List.of();
    for (int block = 0; block < blocks.count(); block++) {
      if (blocks.weight(block) > 0 && blocks.isStriped(block)) {
        if (!blocks.file(block).path().equals(path)) {
          path = blocks.file(block).path();
          folders =
              HdfsPaths.isByInode(path)
                  ? List.of()
                  : Folders.above(HdfsPaths.outsideSnapshot(path));
        }
        for (String folder : folders) {
          visitor.accept(folder, block);
        }
      }
    }
  }
}
