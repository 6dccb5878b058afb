package io.hdfslbm.lbm;

import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The objective over nodes and disks, and the <em>price</em> of each {@linkplain Sites site}: what
 * a little more load there adds to the objective. docs/algorithm.md gives the formula. With one
 * disk for each node, a price is the node's load over its speed.
 */
public final class Prices {
  private final Blocks blocks;
  private final Sites sites;
  private final Loads loads;

  /** For each storage type, the price of each node's landing site, times the node's speed. */
  private final NodeTable[] landing;

  private final double[] slownessBySite;

  /** The same for the landing sites, by storage type and then node. */
  private final double[][] slownessOfLanding;

  /** Whether those tables are the nodes' loads themselves. */
  private final boolean plain;

  /** The price of one site as it is now. A move outdates it. */
  public final class Place {
    private final int site;
    private final int node;
    private final NodeTable table;
    private final double ofTable;
    private final double ofDisk;

    /** The load of its disks. Null if the landing table has the price. */
    private final double @Nullable [] disk;

    private Place(int type, int site) {
      this.site = site;
      node = sites.node(site);
      boolean tabled = site == sites.landing(type, node);
      disk = tabled ? null : loads.ofSite(site);
      table = tabled ? landing[type] : loads.nodes();
      ofTable = loads.slowness(node) * (tabled ? 1 : 0.5);
      ofDisk = ofTable * sites.usualDisks() * sites.diskSlowness(site);
    }

    public int site() {
      return site;
    }

    public double at(int slot) {
      return ofTable * table.at(node, slot) + (disk == null ? 0 : ofDisk * disk[slot]);
    }

    /** Over all slots. */
    public double sum() {
      return ofTable * table.sum(node) + (disk == null ? 0 : ofDisk * sumOf(disk));
    }

    double overlap(Series series) {
      return ofTable * table.overlap(series, node)
          + (disk == null ? 0 : ofDisk * series.overlap(disk));
    }
  }

  Prices(Blocks blocks, Loads loads) {
    this.blocks = blocks;
    this.loads = loads;
    sites = blocks.sites();
    slownessBySite =
        IntStream.range(0, sites.count())
            .mapToDouble(site -> withDisks(site, sites.diskSlowness(site)))
            .toArray();
    int nodes = blocks.nodes().all().size();
    slownessOfLanding = new double[sites.typeCount()][];
    Arrays.setAll(
        slownessOfLanding,
        type ->
            IntStream.range(0, nodes)
                .mapToDouble(node -> slowness(sites.landing(type, node)))
                .toArray());
    plain = IntStream.range(0, nodes).allMatch(sites::isPlain);
    landing = new NodeTable[sites.typeCount()];
    Arrays.setAll(landing, type -> plain ? loads.nodes() : new NodeTable(nodes, loads.slots()));
    if (!plain) {
      blocks.forEachLoad(this::add);
    }
  }

  /** Where the block is. */
  public Place of(int block) {
    return new Place(blocks.type(block), blocks.site(block));
  }

  /** Where the block would be on this node. */
  public Place of(int block, int target) {
    return new Place(blocks.type(block), blocks.landing(block, target));
  }

  /** On this site, a block with the load x costs itself this times half of x squared. */
  public double slowness(int site) {
    return slownessBySite[site];
  }

  /** The same for the site that the block would land on, by node. It must not be changed. */
  double[] slownessOfLanding(int block) {
    return slownessOfLanding[blocks.type(block)];
  }

  /** How much of a load on one site is in the price of another of the same node. */
  public double coupling(int site, int other) {
    return withDisks(site, sites.sharing(site, other));
  }

  /** The inner product of the block's series with the price that it would meet on a node. */
  double overlap(int block, int node) {
    return landing[blocks.type(block)].overlap(blocks.series(block), node) * loads.slowness(node);
  }

  /** By storage type, the price that a block would meet on the node in each slot. */
  double[][] onNode(int node) {
    return Arrays.stream(landing)
        .map(
            table ->
                IntStream.range(0, loads.slots())
                    .mapToDouble(slot -> table.at(node, slot) * loads.slowness(node))
                    .toArray())
        .toArray(double[][]::new);
  }

  /** The inner product of the block's series with the price on every node. */
  public void overlaps(int block, double[] byNode) {
    landing[blocks.type(block)].overlaps(blocks.series(block), byNode);
    for (int node = 0; node < byNode.length; node++) {
      byNode[node] *= loads.slowness(node);
    }
  }

  /** Moves the block in the layout and the loads too. */
  void move(int block, int target) {
    int from = blocks.site(block);
    blocks.move(block, target);
    loads.moved(block, from);
    if (!plain) {
      add(from, blocks.series(block), -blocks.weight(block));
      add(blocks.site(block), blocks.series(block), blocks.weight(block));
    }
  }

  /** Where a block's disk is not known, this is the mean over the disks that it may be on. */
  public double objective() {
    if (plain) {
      return loads.objectiveOfNodes();
    }
    double ofDisks =
        Arrays.stream(
                sites
                    .allDisks()
                    .parallel()
                    .mapToDouble(
                        disk ->
                            sumOfSquares(loads.ofDisk(disk))
                                * (slowness(disk) - loads.slowness(sites.node(disk)) / 2))
                    .toArray())
            .sum();
    // The loads have such a block in equal shares, but it is whole on one disk.
    for (int block = 0; block < blocks.count(); block++) {
      int site = blocks.site(block);
      if (sites.width(site) > 1) {
        ofDisks +=
            (slowness(site) - coupling(site, site))
                * Math.pow(blocks.weight(block), 2)
                * blocks.series(block).overlap(blocks.series(block));
      }
    }
    return loads.objectiveOfNodes() / 2 + ofDisks / (2.0 * loads.slots());
  }

  private static double sumOf(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  private static double sumOfSquares(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value * value;
    }
    return sum;
  }

  private double withDisks(int site, double ofDisks) {
    return (1 + sites.usualDisks() * ofDisks) / 2 * loads.slowness(sites.node(site));
  }

  private void add(int site, Series series, double weight) {
    int node = sites.node(site);
    for (int type = 0; type < landing.length; type++) {
      double share = coupling(site, sites.landing(type, node)) / loads.slowness(node);
      landing[type].add(node, series, weight * share);
    }
  }
}
