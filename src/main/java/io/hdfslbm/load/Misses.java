package io.hdfslbm.load;

import java.util.Map;

/**
 * How much of a block's load reaches its disk.
 *
 * @param counted whether to go by the misses that a trace or the plugin counted, where there are
 *     any
 * @param keptSeconds by a node's id, how long its page cache keeps a page that is not read again.
 *     On any other node, every read counts.
 * @param factors for the queues that are measured to be busier than those misses explain
 */
public record Misses(boolean counted, Map<String, Double> keptSeconds, Map<Queue, Double> factors) {
  public static final Misses ALL = new Misses(false, Map.of(), Map.of());

  public Misses {
    keptSeconds = Map.copyOf(keptSeconds);
    factors = Map.copyOf(factors);
  }

  /**
   * The share of a load that misses the cache. A read does if nobody has read its bytes in the time
   * that they are kept.
   *
   * @param rereads how often in a second each byte is read again
   */
  public double shareOf(String node, double rereads, Traffic traced) {
    if (counted && traced.isTimed()) {
      return traced.missShare();
    }
    double kept = keptSeconds.getOrDefault(node, 0.0);
    // A smaller share is no read at all, and its square could be lost to rounding.
    return kept * rereads < 20 ? Math.exp(-kept * rereads) : 0;
  }

  public double factorOf(Queue queue) {
    return factors.getOrDefault(queue, 1.0);
  }

  public boolean knowsOfCache() {
    return counted || !keptSeconds.isEmpty();
  }
}
