package io.hdfslbm.load;

import io.hdfslbm.Units;

/**
 * What the reads of one file amount to.
 *
 * @param reads the block reads, and the opens that stand in where there is no count of those
 * @param load the mean over the window, in MiB/s
 */
public record FileTotal(String path, long reads, long blockReads, double load) {
  /** Names each kind, since one open can be many block reads. */
  public static String inWords(long reads, long blockReads) {
    String opens = Units.count(reads - blockReads, "open");
    return blockReads == 0
        ? opens
        : Units.count(blockReads, "block read") + (reads > blockReads ? " and " + opens : "");
  }
}
