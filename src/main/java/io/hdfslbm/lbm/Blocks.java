package io.hdfslbm.lbm;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Workload;
import io.hdfslbm.rule.Departure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every block of the files that were read, numbered for the search, and where each is now. Block
 * i's demand x_i is a series times its weight. The blocks of a file usually share one series, and
 * the blocks of a group have adjacent numbers.
 */
public final class Blocks {
  /** Hears of one load on a {@linkplain Sites site}: a series times a weight. */
  public interface LoadVisitor {
    void visit(int site, Series series, double weight);
  }

  /**
   * One load with what is known of its reads.
   *
   * @param block its number, or -1 for the load of no known block
   * @param length that of the block in MiB
   * @param rereads how often in a second each of its bytes is read again
   */
  public record Load(
      int block,
      int site,
      Series series,
      double weight,
      double length,
      double rereads,
      Traffic traced) {}

  private final Nodes nodes;
  private final List<Load> background = new ArrayList<>();
  private final List<FileLoad> files;

  /** As they are now, where {@link #files} has them as they were. */
  private final HdfsFile[] layouts;

  private final BlockGroup[] groups;
  private final int[] fileOfGroup;

  /** One longer than {@link #groups}, so that each group also has an end. */
  private final int[] firstOfGroup;

  private final int[] groupOf;
  private int seriesCount;
  private final Series[] seriesByBlock;

  private final int[] seriesOf;
  private final int[] nodeOf;
  private final Sites sites;
  private final int[] siteOf;
  private final int[] typeOf;
  private final byte[] indexOf;
  private final long[] bytesOf;
  private final double[] weightOf;
  private final float[] rereadsOf;
  private final Traffic[] tracedOf;

  public Blocks(Nodes nodes, Workload workload, ReadCost cost, Misses misses) {
    this.nodes = nodes;
    files = workload.files();
    layouts = files.stream().map(FileLoad::file).toArray(HdfsFile[]::new);
    groups =
        files.stream().flatMap(entry -> entry.file().groups().stream()).toArray(BlockGroup[]::new);
    fileOfGroup = new int[groups.length];
    firstOfGroup = new int[groups.length + 1];
    int most = Arrays.stream(groups).mapToInt(group -> group.blocks().size()).sum();
    groupOf = new int[most];
    nodeOf = new int[most];
    siteOf = new int[most];
    typeOf = new int[most];
    List<String> types = storageTypes(groups);
    sites = new Sites(nodes, types);
    seriesOf = new int[most];
    seriesByBlock = new Series[most];
    indexOf = new byte[most];
    bytesOf = new long[most];
    weightOf = new double[most];
    rereadsOf = new float[most];
    tracedOf = new Traffic[most];
    double[] factors =
        IntStream.range(0, sites.count())
            .mapToDouble(site -> misses.factorOf(sites.queue(site)))
            .toArray();
    double seconds = workload.window().length().toMillis() / 1000.0;

    double bytesToLoad = 1000.0 / workload.window().slot().toMillis() / Units.MIB;
    int group = 0;
    for (int file = 0; file < files.size(); file++) {
      FileLoad entry = files.get(file);
      Series shared = null;
      int position = 0;
      for (BlockGroup each : entry.file().groups()) {
        fileOfGroup[group] = file;
        List<FileLoad.BlockLoad> loads = entry.loadsOn(position++, nodes, cost);
        int block = firstOfGroup[group];
        for (int i = 0; i < loads.size(); i++) {
          InternalBlock stored = each.blocks().get(i);
          int node = nodes.positionOf(stored.node());
          if (node >= 0 && !nodes.all().get(node).isDead()) {
            Series series = loads.get(i).series();
            typeOf[block] = types.indexOf(stored.storageType());
            siteOf[block] = sites.of(typeOf[block], node, stored.volume());
            seriesCount += series == shared && typeOf[block] == typeOf[block - 1] ? 0 : 1;
            shared = series;
            groupOf[block] = group;
            seriesOf[block] = seriesCount - 1;
            seriesByBlock[block] = series;
            nodeOf[block] = node;
            indexOf[block] = (byte) stored.index();
            bytesOf[block] = each.blockBytes(stored.index());
            tracedOf[block] = entry.trafficOf(each, stored);
            // A read cannot have brought its own bytes into the cache.
            rereadsOf[block] =
                (float)
                    (Math.max(0, series.total() - 1)
                        / seconds
                        * Math.min(1, loads.get(i).cost() / (double) Math.max(1, bytesOf[block])));
            weightOf[block] =
                loads.get(i).cost()
                    * bytesToLoad
                    * misses.shareOf(stored.node(), rereadsOf[block], tracedOf[block])
                    * factors[siteOf[block]];
            block++;
          }
        }
        firstOfGroup[++group] = block;
      }
    }
    workload
        .background()
        .forEach(
            (queue, traffic) -> {
              FileLoad.BlockLoad load = traffic.inMeanReads(cost.seekBytes());
              if (nodes.isAlive(queue.node())) {
                int site = sites.of(nodes.positionOf(queue.node()), queue.volume());
                double share = misses.shareOf(queue.node(), 0, traffic) * factors[site];
                background.add(
                    new Load(
                        -1, site, load.series(), load.cost() * bytesToLoad * share, 0, 0, traffic));
              }
            });
  }

  private static List<String> storageTypes(BlockGroup[] groups) {
    Set<String> types = new LinkedHashSet<>();
    for (BlockGroup group : groups) {
      group.blocks().forEach(block -> types.add(block.storageType()));
    }
    return List.copyOf(types);
  }

  /** Each block that is read, and each node's background. */
  public void forEachLoad(LoadVisitor visitor) {
    forEachBlockLoad(visitor);
    forEachBackground(visitor);
  }

  /** The same loads, in full. */
  public Stream<Load> loads() {
    return Stream.concat(
        IntStream.range(0, count())
            .filter(block -> weightOf[block] > 0)
            .mapToObj(
                block ->
                    new Load(
                        block,
                        siteOf[block],
                        seriesByBlock[block],
                        weightOf[block],
                        (double) bytesOf[block] / Units.MIB,
                        rereadsOf[block],
                        tracedOf[block])),
        background.stream());
  }

  public void forEachBlockLoad(LoadVisitor visitor) {
    for (int block = 0; block < count(); block++) {
      if (weightOf[block] > 0) {
        visitor.visit(siteOf[block], seriesByBlock[block], weightOf[block]);
      }
    }
  }

  /** It is many small reads, and so is spread evenly over its site. */
  void forEachBackground(LoadVisitor visitor) {
    background.forEach(load -> visitor.visit(load.site, load.series, load.weight));
  }

  public int count() {
    return firstOfGroup[groups.length];
  }

  public int groupCount() {
    return groups.length;
  }

  int seriesCount() {
    return seriesCount;
  }

  public Nodes nodes() {
    return nodes;
  }

  public int group(int block) {
    return groupOf[block];
  }

  /** The group's blocks run from here to the first of the next group. */
  public int firstOfGroup(int group) {
    return firstOfGroup[group];
  }

  /** With the block itself. */
  IntStream ofSameFile(int block) {
    int file = fileOfGroup[groupOf[block]];
    int first = groupOf[block];
    while (first > 0 && fileOfGroup[first - 1] == file) {
      first--;
    }
    return IntStream.range(
        firstOfGroup[first], firstOfGroup[first + layouts[file].groups().size()]);
  }

  /** The same for blocks that share a series and a storage type. */
  int seriesNumber(int block) {
    return seriesOf[block];
  }

  public Series series(int block) {
    return seriesByBlock[block];
  }

  /** The position of its node in {@link Nodes#all}. */
  public int node(int block) {
    return nodeOf[block];
  }

  public Sites sites() {
    return sites;
  }

  public int site(int block) {
    return siteOf[block];
  }

  /** The number of its storage type, which a move keeps. */
  int type(int block) {
    return typeOf[block];
  }

  /** The site that it would have on this node. */
  public int landing(int block, int node) {
    return sites.landing(typeOf[block], node);
  }

  /** The load, in MiB/s, that one read of its file in a slot puts on its disk. */
  public double weight(int block) {
    return weightOf[block];
  }

  public long bytes(int block) {
    return bytesOf[block];
  }

  public int index(int block) {
    return indexOf[block];
  }

  public boolean isStriped(int block) {
    return groups[groupOf[block]].policy().isStriped();
  }

  public HdfsFile file(int block) {
    return layouts[fileOfGroup[groupOf[block]]];
  }

  /** In the order of the workload. */
  public Stream<FileTotal> fileLoads(int slots) {
    double[] loads = new double[files.size()];
    for (int block = 0; block < count(); block++) {
      loads[fileOfGroup[groupOf[block]]] += weightOf[block] * seriesByBlock[block].total() / slots;
    }
    return IntStream.range(0, loads.length)
        .mapToObj(
            file ->
                new FileTotal(
                    files.get(file).file().path(),
                    (long) files.get(file).reads(),
                    (long) files.get(file).blockReads(),
                    loads[file]));
  }

  /** The block as the rules see it. */
  public Departure departure(int block) {
    BlockGroup group = groups[groupOf[block]];
    NodeInfo source = nodes.all().get(nodeOf[block]);
    for (InternalBlock stored : group.blocks()) {
      if (stored.index() == indexOf[block] && stored.node().equals(source.id())) {
        return new Departure(file(block), group, stored, source);
      }
    }
    throw new IllegalStateException("Block " + block + " is not in " + group);
  }

  void move(int block, int target) {
    Departure departure = departure(block);
    BlockGroup moved = departure.group().withBlockOn(departure.block(), nodes.all().get(target));
    groups[groupOf[block]] = moved;
    layouts[fileOfGroup[groupOf[block]]] =
        departure.file().withGroups(group -> group.id() == moved.id() ? moved : group);
    nodeOf[block] = target;
    siteOf[block] = landing(block, target);
  }
}
