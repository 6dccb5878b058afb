package io.hdfslbm.metrics;

import com.google.common.primitives.ImmutableLongArray;
import java.util.List;

/**
 * What the plugin of one DataNode has counted. Times are in milliseconds since the epoch.
 *
 * @param from its rows have every read from then on
 * @param slots the start and the end of each slot in turn
 */
public record BlockCounts(
    String node, long from, long to, ImmutableLongArray slots, List<Row> rows) {
  /**
   * A slot of more than a second ended at least this many times its length before the counts do.
   */
  public static final int AGE_OVER_LENGTH = 10;

  /** The numbers that a row has for one slot. */
  public static final int CELL = 3;

  /** A later time is in microseconds, or no time at all. */
  private static final long LATEST = 1_000_000_000_000_000L;

  /**
   * One block, or all the other blocks of a disk.
   *
   * @param pool empty for the latter
   * @param volume empty if the disk is not known
   * @param cells for each slot with reads: its position, the reads, and their bytes
   */
  public record Row(String pool, long block, String volume, ImmutableLongArray cells) {}

  /** Throws {@link IllegalArgumentException} if the parts do not fit together. */
  public BlockCounts {
    rows = List.copyOf(rows);
    require(from >= 0 && from <= to && to < LATEST && slots.length() % 2 == 0);
    for (int i = 0; i < slots.length(); i += 2) {
      require(slots.get(i) < slots.get(i + 1) && slots.get(i) >= (i == 0 ? 0 : slots.get(i - 1)));
    }
    for (Row row : rows) {
      ImmutableLongArray cells = row.cells;
      require(cells.length() % CELL == 0);
      for (int i = 0; i < cells.length(); i += CELL) {
        require(
            cells.get(i) > (i == 0 ? -1 : cells.get(i - CELL))
                && cells.get(i) < slots.length() / 2
                && cells.get(i + 1) >= 0
                && cells.get(i + 2) >= 0);
      }
    }
  }

  public long startOf(long slot) {
    return slots.get(2 * (int) slot);
  }

  public long endOf(long slot) {
    return slots.get(2 * (int) slot + 1);
  }

  private static void require(boolean holds) {
    if (!holds) {
      throw new IllegalArgumentException("the plugin's counts do not fit their slots");
    }
  }
}
