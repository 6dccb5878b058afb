package io.hdfslbm.load;

import java.util.List;

/**
 * The load of a DataNode or a disk, in MiB/s, seeks included.
 *
 * @param peak in the busiest slot
 * @param byBucket the mean in each of a few equal parts of the window
 */
public record LoadLevel(double mean, double peak, List<Double> byBucket) {
  /** The most parts that a window is cut into. */
  public static final int BUCKETS = 48;
}
