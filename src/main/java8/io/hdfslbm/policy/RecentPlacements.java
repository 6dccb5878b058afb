package io.hdfslbm.policy;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.DoubleAdder;

/**
 * The last few data blocks placed on each node. The profile will not show them for a round, and
 * without this every new file would go to the same coolest nodes. Thread-safe, without locks.
 */
final class RecentPlacements {
  private static final int REMEMBERED_PER_NODE = 8;

  private static final class Placement {
    final DoubleAdder total;
    final double weight;

    Placement(DoubleAdder total, double weight) {
      this.total = total;
      this.weight = weight;
    }
  }

  private final Map<String, DoubleAdder> totals = new ConcurrentHashMap<>();
  private final AtomicReferenceArray<Placement> ring;
  private final AtomicLong count = new AtomicLong();

  RecentPlacements(int nodes) {
    ring = new AtomicReferenceArray<>(REMEMBERED_PER_NODE * Math.max(1, nodes));
  }

  /** Remembers a block, whose weight is 1 if it is as hot as most, and forgets the oldest. */
  void add(String node, double weight) {
    Placement placement =
        new Placement(totals.computeIfAbsent(node, id -> new DoubleAdder()), weight);
    placement.total.add(weight);
    Placement oldest = ring.getAndSet((int) (count.getAndIncrement() % ring.length()), placement);
    if (oldest != null) {
      oldest.total.add(-oldest.weight);
    }
  }

  /** 1 if the node has had its even share of them. */
  double shareOf(String node) {
    DoubleAdder total = totals.get(node);
    return total == null ? 0 : total.sum() / REMEMBERED_PER_NODE;
  }
}
