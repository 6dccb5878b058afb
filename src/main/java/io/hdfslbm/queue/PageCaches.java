package io.hdfslbm.queue;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.load.Window;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Estimates how long each node's page cache keeps a page: for as long as it takes the pages that
 * are read meanwhile to fill it. This is the approximation for LRU of Che, Tung and Wang,
 * "Hierarchical Web caching systems" (2002).
 */
public final class PageCaches {
  /**
   * Other programs use the rest. A cache that is wrong by a factor of two hardly changes which
   * blocks move.
   */
  public static final double SHARE_OF_MEMORY = 0.5;

  /** Newton's method has settled long before. */
  private static final int STEPS = 20;

  private PageCaches() {}

  /** For each node whose memory is known. The blocks must have all their reads. */
  static Map<String, Double> keptSeconds(Blocks blocks, Window window, double reach) {
    List<NodeInfo> nodes = blocks.nodes().all();
    Map<String, Double> kept = new HashMap<>();
    blocks
        .loads()
        .filter(load -> nodes.get(blocks.sites().node(load.site())).memory() > 0)
        .collect(Collectors.groupingBy(load -> blocks.sites().node(load.site())))
        .forEach(
            (node, loads) ->
                kept.put(nodes.get(node).id(), keptSeconds(nodes.get(node), loads, window, reach)));
    return kept;
  }

  /**
   * Takes how many times its size the cache reaches, where only a part of each block is ever read.
   */
  static double keptSeconds(NodeInfo node, List<Blocks.Load> loads, Window window, double reach) {
    double cache = reach * SHARE_OF_MEMORY * (double) node.memory() / Units.MIB;
    double[] lengths = loads.stream().mapToDouble(Blocks.Load::length).toArray();
    double[] rereads = loads.stream().mapToDouble(Blocks.Load::rereads).toArray();
    double stored =
        (double) node.storage().values().stream().mapToLong(NodeInfo.Storage::used).sum()
            / Units.MIB;
    if (Math.max(stored, Arrays.stream(lengths).sum()) <= cache) {
      return Double.POSITIVE_INFINITY;
    }
    // Each block's first read, and all that is read of unknown blocks, only passes through.
    double passing =
        loads.stream()
                .mapToDouble(
                    load ->
                        load.block() < 0
                            ? load.weight() * load.series().total()
                            : Math.min(
                                load.weight(),
                                load.length() * 1000 / (double) window.slot().toMillis()))
                .sum()
            / window.slots();
    double kept = 0;
    for (int step = 0; step < STEPS; step++) {
      double filled = passing * kept;
      double slope = passing;
      for (int i = 0; i < lengths.length; i++) {
        double absent = lengths[i] * Math.exp(-kept * rereads[i]);
        filled += lengths[i] - absent;
        slope += absent * rereads[i];
      }
      kept += (cache - filled) / slope;
    }
    return kept > 0 ? kept : 0;
  }
}
