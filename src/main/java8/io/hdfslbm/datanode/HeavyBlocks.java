package io.hdfslbm.datanode;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The most read blocks of some time, and one remainder for each disk. This is the weighted summary
 * of Misra and Gries, merged as in Agarwal et al., "Mergeable summaries" (2012).
 *
 * <p>A block's count is never too high, and its load is too low by at most 1/({@link #KEPT} + 1) of
 * all the load. What it lacks is in the remainder, so each disk's sum is exact.
 */
final class HeavyBlocks {
  static final int KEPT = 512;

  /** Sorting is put off until there are this many. */
  private static final int MOST = 8 * KEPT;

  private final Map<Tally, Tally> blocks = new HashMap<>();
  private final Map<Tally, Tally> rest = new HashMap<>();

  /** It keeps no reference to the tally. */
  void add(Tally tally) {
    addTo(tally.isRest() ? rest : blocks, tally.blank(), tally);
    if (blocks.size() >= MOST) {
      shrink();
    }
  }

  /** They must not be changed, and may be added to another summary. */
  List<Tally> tallies() {
    shrink();
    List<Tally> all = new ArrayList<>(blocks.size() + rest.size());
    all.addAll(blocks.values());
    all.addAll(rest.values());
    return all;
  }

  private void shrink() {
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
