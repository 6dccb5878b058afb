package io.hdfslbm.testing;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** One disk with a queue, and an LRU cache of whole blocks, for each node. */
public final class FakeDisks {
  private final Map<String, Double> freeAt = new HashMap<>();
  private final Map<String, Set<Long>> caches = new HashMap<>();

  /** By the node, since they were last cleared. */
  public final Map<String, Double> waited = new HashMap<>();

  public final Multiset<String> misses = HashMultiset.create();

  /** Returns the milliseconds that the read took. */
  @CanIgnoreReturnValue
  double serve(String node, long block, double now, double missMillis, int cachedBlocks) {
    Set<Long> cache = caches.computeIfAbsent(node, id -> new LinkedHashSet<>());
    boolean hits = cache.remove(block);
    cache.add(block);
    if (cache.size() > cachedBlocks) {
      cache.remove(cache.iterator().next());
    }
    if (hits) {
      return 0;
    }
    double wait = Math.max(0, freeAt.getOrDefault(node, 0.0) - now);
    freeAt.put(node, now + wait + missMillis);
    waited.merge(node, wait, Double::sum);
    misses.add(node);
    return wait + missMillis;
  }

  public void clear() {
    waited.clear();
    misses.clear();
  }
}
