package io.hdfslbm.load;

import io.hdfslbm.cluster.HdfsFile;

/** What one open of a file is expected to cost. */
@FunctionalInterface
public interface OpenPrice {
  /**
   * The cost in bytes to each data index of the file's group at this position, if nothing is
   * degraded.
   */
  double[] of(HdfsFile file, int group, ReadCost cost);
}
