package io.hdfslbm.lbm;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The load of each node in each slot, the paper's L_j, and of each disk. A <em>slowness</em> is 1
 * over a speed.
 *
 * <p>There are too many disks for a table, so a disk's load is added up from its blocks when it is
 * asked for, and only the latest are kept. A load on a site of several disks counts with an equal
 * share on each.
 */
public final class Loads {
  private static final int NONE = -1;

  /** Bounds the memory of the kept loads: 32 MiB. */
  private static final int MOST_KEPT_NUMBERS = 1 << 22;

  private final Blocks blocks;
  private final Sites sites;
  private final DoubleUnaryOperator change;
  private final NodeTable nodes;
  private final double[] slowness;

  /** The blocks that are read, in a linked list for each site. */
  private final int[] firstOn;

  private final int[] nextOf;
  private final Map<Integer, double[]> background = new HashMap<>();
  private final double[] sumOn;
  private final int[][] around;
  private final LoadingCache<Integer, double[]> ofDisks;

  /** With each weight changed. */
  public Loads(Blocks blocks, int slots, DoubleUnaryOperator change) {
    this.blocks = blocks;
    this.change = change;
    sites = blocks.sites();
    slowness = blocks.nodes().all().stream().mapToDouble(node -> 1 / node.speed()).toArray();
    nodes = new NodeTable(slowness.length, slots);
    sumOn = new double[sites.count()];
    blocks.forEachLoad((site, series, weight) -> add(site, series, change.applyAsDouble(weight)));
    blocks.forEachBackground(
        (site, series, weight) -> {
          if (sites.width(sites.whole(sites.node(site))) > 1) {
            series.addTo(
                background.computeIfAbsent(site, key -> new double[slots]),
                change.applyAsDouble(weight));
          }
        });
    firstOn = new int[sites.count()];
    Arrays.fill(firstOn, NONE);
    nextOf = new int[blocks.count()];
    IntStream.range(0, blocks.count())
        .filter(block -> blocks.weight(block) > 0)
        .forEach(block -> link(block, blocks.site(block)));
    around = sites.allDisks().mapToObj(sites::around).toArray(int[][]::new);
    ofDisks =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MOST_KEPT_NUMBERS / slots)
            .build(CacheLoader.from(this::addUp));
  }

  public int slots() {
    return nodes.slots();
  }

  NodeTable nodes() {
    return nodes;
  }

  public double at(int node, int slot) {
    return nodes.at(node, slot);
  }

  public double slowness(int node) {
    return slowness[node];
  }

  /** Over all slots. */
  public double sum(int node) {
    return nodes.sum(node);
  }

  /** That sum divided by the node's speed. */
  public double utilisation(int node) {
    return sum(node) * slowness[node];
  }

  /** The load of the whole cluster in each slot, which no move changes. */
  public double[] total() {
    return nodes.total();
  }

  /** In each slot. It must not be changed, and a move outdates it. */
  public double[] ofDisk(int disk) {
    return ofDisks.getUnchecked(disk);
  }

  /**
   * For each slot, the mean over the site's disks of their load, each times its slowness over that
   * of the site.
   */
  double[] ofSite(int site) {
    if (sites.width(site) == 1) {
      return ofDisk(site);
    }
    double[] bySlot = new double[slots()];
    sites
        .disks(site)
        .forEach(
            disk -> {
              double[] own = ofDisk(disk);
              Arrays.setAll(
                  bySlot,
                  slot ->
                      bySlot[slot]
                          + own[slot]
                              * sites.diskSlowness(disk)
                              / sites.diskSlowness(site)
                              / sites.width(site));
            });
    return bySlot;
  }

  /** Over all slots. */
  public double sumOfDisk(int disk) {
    double sum = sumOn[disk];
    for (int site : around[disk]) {
      sum += sumOn[site] / sites.width(site);
    }
    return sum;
  }

  /** That sum divided by the speeds of the disk and of its node. */
  public double utilisationOfDisk(int disk) {
    return sumOfDisk(disk) * sites.diskSlowness(disk) * slowness[sites.node(disk)];
  }

  /**
   * The mean of the utilisation of the site's node, and of what that would be if all its disks were
   * as busy as the site.
   */
  double heat(int site) {
    double ofDisks = sites.disks(site).mapToDouble(this::utilisationOfDisk).average().orElse(0);
    return (utilisation(sites.node(site)) + sites.usualDisks() * ofDisks) / 2;
  }

  /** Call once the block has left this site in {@link Blocks}. */
  public void moved(int block, int from) {
    int to = blocks.site(block);
    double weight = change.applyAsDouble(blocks.weight(block));
    add(from, blocks.series(block), -weight);
    add(to, blocks.series(block), weight);
    unlink(block, from);
    link(block, to);
    IntStream.concat(sites.disks(from), sites.disks(to)).forEach(ofDisks::invalidate);
  }

  /** The paper's (1), with each node's term divided by its speed. */
  double objectiveOfNodes() {
    return nodes.squares(slowness) / (2.0 * slots());
  }

  public LoadLevel level(int node) {
    return level(slot -> at(node, slot), sum(node));
  }

  public LoadLevel levelOfDisk(int disk) {
    double[] bySlot = ofDisk(disk);
    return level(slot -> bySlot[slot], sumOfDisk(disk));
  }

  private LoadLevel level(IntToDoubleFunction loadInSlot, double sum) {
    return new LoadLevel(
        Math.max(0, sum / slots()),
        IntStream.range(0, slots()).mapToDouble(loadInSlot).reduce(0, Math::max),
        inBuckets(loadInSlot, slots(), Math.min(slots(), LoadLevel.BUCKETS)));
  }

  /** The mean load in each of some nearly equal parts of the window. */
  public static List<Double> inBuckets(IntToDoubleFunction loadInSlot, int slots, int buckets) {
    return IntStream.range(0, buckets)
        .mapToObj(
            bucket ->
                IntStream.range(bucket * slots / buckets, (bucket + 1) * slots / buckets)
                    .mapToDouble(loadInSlot)
                    .average()
                    .orElse(0))
        // Taking a block's load off again can leave a rounding error below zero.
        .map(load -> load < 1e-12 ? 0 : load)
        .toList();
  }

  private void add(int site, Series series, double weight) {
    nodes.add(sites.node(site), series, weight);
    sumOn[site] += weight * series.total();
  }

  private double[] addUp(int disk) {
    int node = sites.node(disk);
    double[] bySlot = new double[slots()];
    if (disk == sites.whole(node)) {
      Arrays.setAll(bySlot, slot -> at(node, slot));
      return bySlot;
    }
    addShare(disk, 1, bySlot);
    for (int site : around[disk]) {
      addShare(site, 1.0 / sites.width(site), bySlot);
    }
    return bySlot;
  }

  private void addShare(int site, double share, double[] bySlot) {
    for (int block = firstOn[site]; block != NONE; block = nextOf[block]) {
      blocks.series(block).addTo(bySlot, share * change.applyAsDouble(blocks.weight(block)));
    }
    double[] fixed = background.get(site);
    for (int slot = 0; fixed != null && slot < fixed.length; slot++) {
      bySlot[slot] += share * fixed[slot];
    }
  }

  private void link(int block, int site) {
    nextOf[block] = firstOn[site];
    firstOn[site] = block;
  }

  private void unlink(int block, int site) {
    if (firstOn[site] == block) {
      firstOn[site] = nextOf[block];
    }
    for (int each = firstOn[site]; each != NONE; each = nextOf[each]) {
      if (nextOf[each] == block) {
        nextOf[each] = nextOf[block];
      }
    }
  }
}
