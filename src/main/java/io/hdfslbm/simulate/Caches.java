package io.hdfslbm.simulate;

import com.google.common.primitives.Longs;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.queue.PageCaches;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/**
 * An LRU page cache on each node whose memory is known, in pages of a MiB. A read starts at a
 * random page of its block.
 */
final class Caches {
  private record Page(long group, int index, long number) {}

  private final Nodes nodes;
  private final Map<String, Set<Page>> byNode = new HashMap<>();
  private final Random random;

  Caches(Nodes nodes, long seed) {
    this.nodes = nodes;
    random = new Random(seed);
  }

  /** Reads so many bytes of a block, and returns the share of them that the cache did not have. */
  double missedShare(BlockGroup group, InternalBlock block, double bytes) {
    double room =
        PageCaches.SHARE_OF_MEMORY * (double) nodes.get(block.node()).memory() / Units.MIB;
    if (room < 1) {
      return 1;
    }
    Set<Page> cache = byNode.computeIfAbsent(block.node(), node -> new LinkedHashSet<>());
    long pages = 1 + Math.max(0, group.blockBytes(block.index()) - 1) / Units.MIB;
    long wanted = Longs.constrainToRange(Math.round(bytes / Units.MIB), 1, pages);
    long first = random.nextLong(pages - wanted + 1);
    int missed = 0;
    for (long number = first; number < first + wanted; number++) {
      Page page = new Page(group.id(), block.index(), number);
      missed += cache.remove(page) ? 0 : 1;
      cache.add(page);
      if (cache.size() > room) {
        cache.remove(cache.iterator().next());
      }
    }
    return (double) missed / (double) wanted;
  }
}
