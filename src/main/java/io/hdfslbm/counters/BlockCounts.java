package io.hdfslbm.counters;

import com.google.common.primitives.ImmutableLongArray;
import com.google.common.primitives.Ints;
import io.hdfslbm.datanode.ReadsBean;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the plugin of one DataNode has counted. Times are in milliseconds since the epoch.
 *
 * @param from its rows have every read from then on
 * @param slots the start and the end of each slot in turn
 */
public record BlockCounts(
    String node, long from, long to, ImmutableLongArray slots, List<Row> rows) {

  /** The numbers that a row has for one slot. */
  public static final int CELL = 3;

  /** The plugins of all nodes together are asked for about so many blocks. */
  private static final int MOST_BLOCKS = 64_000;

  private static final int LEAST_BLOCKS_OF_A_NODE = 16;

  /** A later time is in microseconds, or no time at all. */
  private static final long LATEST = 1_000_000_000_000_000L;

  /**
   * One block, or all the other blocks of a disk.
   *
   * @param pool empty for the latter
   * @param volume empty if the disk is not known
   * @param cells for each slot with reads: its position, the reads, and their bytes
   * @param times for each of those slots: the reads that missed the cache, and their microseconds.
   *     Empty if they were not counted.
   */
  public record Row(
      String pool, long block, String volume, ImmutableLongArray cells, ImmutableLongArray times) {
    /** The number of slots with reads. */
    public int size() {
      return cells.length() / CELL;
    }

    /** The position of the {@code i}th of them. */
    public long slot(int i) {
      return cells.get(CELL * i);
    }

    public long reads(int i) {
      return cells.get(CELL * i + 1);
    }

    public long bytes(int i) {
      return cells.get(CELL * i + 2);
    }

    public long misses(int i) {
      return times.isEmpty() ? 0 : times.get(2 * i);
    }

    /** As {@code Traffic} has them, so at least 1 if they were counted. */
    public long micros(int i) {
      return times.isEmpty() ? 0 : Math.max(1, times.get(2 * i + 1));
    }
  }

  /** Throws {@link IllegalArgumentException} if the parts do not fit together. */
  public BlockCounts {
    rows = List.copyOf(rows);
    require(from >= 0 && from <= to && to < LATEST && slots.length() % 2 == 0);
    for (int i = 0; i < slots.length(); i += 2) {
      require(slots.get(i) < slots.get(i + 1) && slots.get(i) >= (i == 0 ? 0 : slots.get(i - 1)));
    }
    for (Row row : rows) {
      require(
          row.cells.length() % CELL == 0
              && (row.times.isEmpty() || row.times.length() == 2 * row.size())
              && row.times.stream().allMatch(each -> each >= 0));
      for (int i = 0; i < row.size(); i++) {
        require(
            row.slot(i) > (i == 0 ? -1 : row.slot(i - 1))
                && row.slot(i) < slots.length() / 2
                && row.reads(i) >= 0
                && row.bytes(i) >= 0);
      }
    }
  }

  /** How many blocks each of so many plugins is asked for. */
  public static int mostBlocksOfEach(int nodes) {
    return Ints.constrainToRange(
        MOST_BLOCKS / Math.max(1, nodes), LEAST_BLOCKS_OF_A_NODE, ReadsBean.MOST_BLOCKS);
  }

  public double reads() {
    return rows.stream()
        .flatMapToLong(row -> IntStream.range(0, row.size()).mapToLong(row::reads))
        .asDoubleStream()
        .sum();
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
