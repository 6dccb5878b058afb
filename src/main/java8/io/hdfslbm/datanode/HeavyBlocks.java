package io.hdfslbm.datanode;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The blocks that cost most in some time, and one remainder for each disk. The erasure-coded blocks
 * of each block pool have a list of their own, and all replicated blocks share one. This is the
 * weighted summary of Misra and Gries, merged as in Agarwal et al., "Mergeable summaries" (2012).
 *
 * <p>A block's count is never too high, and its cost is too low by at most 1/({@link #KEPT} + 1) of
 * the cost of its list. What it lacks is in the remainder, so each disk's sum is exact.
 */
final class HeavyBlocks {
  static final int KEPT = 512;

  /** Sorting is put off until there are this many. */
  private static final int MOST = 8 * KEPT;

  private final Map<String, Map<Tally, Tally>> lists = new HashMap<>();
  private final Map<Tally, Tally> rest = new HashMap<>();

  /** It keeps no reference to the tally. */
  void add(Tally tally) {
    if (tally.isRest()) {
      addTo(rest, tally.blank(), tally);
      return;
    }
    Map<Tally, Tally> blocks =
        lists.computeIfAbsent(tally.isStriped() ? tally.pool : "", key -> new HashMap<>());
    addTo(blocks, tally.blank(), tally);
    if (blocks.size() >= MOST) {
      shrink(blocks);
    }
  }

  /** They must not be changed, and may be added to another summary. */
  List<Tally> tallies() {
    List<Tally> all = new ArrayList<>();
    for (Map<Tally, Tally> blocks : lists.values()) {
      shrink(blocks);
      all.addAll(blocks.values());
    }
    all.addAll(rest.values());
    return all;
  }

  private void shrink(Map<Tally, Tally> blocks) {
    if (blocks.size() <= KEPT) {
      return;
    }
    List<Tally> all = new ArrayList<>(blocks.values());
    all.sort(Comparator.comparingLong((Tally each) -> each.weight).reversed());
    long taken = all.get(KEPT).weight;
    all.subList(0, KEPT).forEach(each -> each.weight -= taken);
    for (Tally each : all.subList(KEPT, all.size())) {
      blocks.remove(each);
      addTo(rest, Tally.restOf(each.volume), each);
    }
  }

  static void addTo(Map<Tally, Tally> sums, Tally blank, Tally more) {
    sums.computeIfAbsent(blank, key -> key).add(more);
  }
}
