package io.hdfslbm.policy;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** A {@link Tally} for each of the folders that were written last. Not thread-safe. */
final class Tallies {
  /** A folder and a node that was drawn for it take about 130 bytes, so this is some 20 MiB. */
  static final int MOST_ROWS = 150_000;

  /** By a hash, since a path can be long. Two folders that collide are merely dealt as one. */
  private final Map<Long, Tally> leastRecentFirst = new LinkedHashMap<>(16, 0.75f, true);

  private int rows;

  /** As {@link Tally#of}. Groups with another number of data blocks are counted apart. */
  double[][] of(String folder, int indices, String[] nodes) {
    for (Iterator<Tally> oldest = leastRecentFirst.values().iterator(); rows > MOST_ROWS; ) {
      rows -= oldest.next().nodes();
      oldest.remove();
    }
    Tally tally =
        leastRecentFirst.computeIfAbsent(
            ((long) folder.hashCode() << Byte.SIZE) + indices, key -> new Tally(indices));
    int before = tally.nodes();
    double[][] counts = tally.of(nodes);
    rows += tally.nodes() - before;
    return counts;
  }
}
