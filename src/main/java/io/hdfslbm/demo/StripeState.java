package io.hdfslbm.demo;

import com.google.common.collect.Sets;
import com.google.common.hash.Funnels;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.hdfslbm.Units;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.jspecify.annotations.Nullable;

/**
 * The state of some erasure-coded files, down to the bytes of each block on its DataNode. Two of
 * these show whether moves did any harm. It shares no code with the rules that it checks.
 */
public final class StripeState {
  private record Block(int index, String node, String rack, String checksum) {}

  private record Group(int parity, List<Block> blocks) {
    List<Integer> indexes() {
      return blocks.stream().map(Block::index).sorted().toList();
    }

    List<String> checksums() {
      return blocks.stream()
          .sorted(Comparator.comparing(Block::index))
          .map(Block::checksum)
          .toList();
    }

    Map<String, Long> perRack() {
      return blocks.stream()
          .collect(Collectors.groupingBy(Block::rack, TreeMap::new, Collectors.counting()));
    }
  }

  private final Map<String, String> fileChecksums = new TreeMap<>();
  private final Map<String, Group> groups = new TreeMap<>();

  /** A DataNode that restarts gets a new counter. */
  private final IdentityHashMap<MutableCounterLong, Long> rebuilds = new IdentityHashMap<>();

  private StripeState() {}

  /** Reads every file as a client, and every block, parity too, from its DataNode's disk. */
  public static StripeState of(MiniDFSCluster cluster, Collection<String> paths)
      throws IOException {
    return of(cluster, cluster.getFileSystem(), paths);
  }

  /** The same for one of several nameservices. */
  public static StripeState of(
      MiniDFSCluster cluster, DistributedFileSystem fs, Collection<String> paths)
      throws IOException {
    StripeState stripes = new StripeState();
    for (String path : paths) {
      stripes.fileChecksums.put(path, checksum(fs.open(new org.apache.hadoop.fs.Path(path))));
      LocatedBlocks located = fs.getClient().getLocatedFileInfo(path, false).getLocatedBlocks();
      for (LocatedBlock group : located.getLocatedBlocks()) {
        String name = path + " at " + group.getStartOffset();
        ErasureCodingPolicy policy = located.getErasureCodingPolicy();
        stripes.groups.put(
            name,
            new Group(
                policy.getNumParityUnits(),
                blocksOf(cluster, (LocatedStripedBlock) group, policy)));
      }
    }
    for (DataNode node : cluster.getDataNodes()) {
      MutableCounterLong counter = rebuildsOn(node);
      stripes.rebuilds.put(counter, counter.value());
    }
    return stripes;
  }

  public int groupCount() {
    return groups.size();
  }

  /**
   * Every way in which these files are worse off than they were, or have been. A block that was
   * lost leaves no trace once it has been rebuilt, so any reconstruction is harm too.
   */
  public List<String> harmSince(StripeState before) {
    List<String> harm = lastingHarmSince(before);
    long rebuilt =
        Sets.union(rebuilds.keySet(), before.rebuilds.keySet()).stream()
            .mapToLong(counter -> counter.value() - before.rebuilds.getOrDefault(counter, 0L))
            .sum();
    if (rebuilt > 0) {
      harm.add("the DataNodes ran " + Units.count(rebuilt, "reconstruction"));
    }
    return harm;
  }

  /** Only the ways in which they are worse off now. */
  public List<String> lastingHarmSince(StripeState before) {
    List<String> harm = new ArrayList<>();
    before.fileChecksums.forEach(
        (path, checksum) -> {
          if (!checksum.equals(fileChecksums.get(path))) {
            harm.add(path + " reads differently");
          }
        });
    before.groups.forEach(
        (name, old) -> compare(old, groups.get(name), problem -> harm.add(name + " " + problem)));
    return harm;
  }

  private static void compare(Group old, @Nullable Group now, Consumer<String> harm) {
    if (now == null || !now.indexes().equals(old.indexes())) {
      harm.accept(
          "went from blocks " + old.indexes() + " to " + (now == null ? "none" : now.indexes()));
      return;
    }
    if (!now.checksums().equals(old.checksums())) {
      harm.accept("has a changed block");
    }
    if (now.blocks.stream().map(Block::node).distinct().count() < now.blocks.size()) {
      harm.accept("has two blocks on one node");
    }
    Map<String, Long> was = old.perRack();
    Map<String, Long> is = now.perRack();
    boolean newlyFatalRack =
        is.entrySet().stream()
            .anyMatch(
                rack ->
                    rack.getValue() > old.parity
                        && was.getOrDefault(rack.getKey(), 0L) <= old.parity);
    if (is.size() < was.size()
        || Collections.max(is.values()) > Collections.max(was.values())
        || newlyFatalRack) {
      harm.accept("went from racks " + was + " to " + is);
    }
  }

  private static List<Block> blocksOf(
      MiniDFSCluster cluster, LocatedStripedBlock group, ErasureCodingPolicy policy)
      throws IOException {
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < group.getLocations().length; i++) {
      DatanodeInfo holder = group.getLocations()[i];
      int index = group.getBlockIndices()[i];
      ExtendedBlock block =
          StripedBlockUtil.constructInternalBlock(group.getBlock(), policy, index);
      DataNode node = cluster.getDataNode(holder.getIpcPort());
      blocks.add(
          new Block(
              index,
              holder.getDatanodeUuid(),
              holder.getNetworkLocation(),
              checksum(node.getFSDataset().getBlockInputStream(block, 0))));
    }
    return blocks;
  }

  /** Hadoop has no getter for it. */
  private static MutableCounterLong rebuildsOn(DataNode node) {
    try {
      Field field = DataNodeMetrics.class.getDeclaredField("ecReconstructionTasks");
      field.setAccessible(true);
      return (MutableCounterLong) field.get(node.getMetrics());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static String checksum(InputStream content) throws IOException {
    try (content) {
      Hasher hasher = Hashing.sha256().newHasher();
      content.transferTo(Funnels.asOutputStream(hasher));
      return hasher.hash().toString();
    }
  }
}
