package io.hdfslbm.profile;

/**
 * What a spinning disk can do. The plugin and the planner both go by it where nothing is measured.
 */
public final class UsualDisk {
  /** About 150 MiB a second, as the data sheets of 7,200 rpm drives give it. */
  public static final double BYTES_PER_MILLI = 150.0 * (1 << 20) / 1000;

  /** Such a disk reads about this much in the 8 ms that it takes to seek. */
  public static final long SEEK_BYTES = 1 << 20;

  /** No spinning disk is this many times as quick, and the page cache is quicker still. */
  private static final double QUICKEST = 3;

  /** Memory is about a hundred times as quick as a disk. */
  public static final long MISS_OVER_HIT = 100;

  private UsualDisk() {}

  /** Whether a read took so long that it cannot have come straight from the page cache. */
  public static boolean isMiss(long bytes, long nanos) {
    return (double) nanos / 1e6 * QUICKEST * BYTES_PER_MILLI >= (double) (bytes + SEEK_BYTES);
  }
}
