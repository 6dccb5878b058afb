package io.hdfslbm.queue;

import com.google.common.primitives.Doubles;
import io.hdfslbm.Units;
import io.hdfslbm.profile.UsualDisk;

/**
 * The read whose wait is reported: the cluster's mean one, but of at most one cell. A striped
 * client asks for a cell at a time, and a disk serves others between the cells of a long read.
 *
 * @param mib its load, with its seek
 * @param usualMillis the time that a usual disk takes for it
 */
record TypicalRead(double mib, double usualMillis) {
  /**
   * A failing disk can be this many times as slow as a usual one. Beyond that, the time is not that
   * of misses.
   */
  private static final double SLOWEST = 10;

  /** The quickest spinning disks, of about 250 MiB a second, are this many times as quick. */
  private static final double QUICKEST = 1.6;

  static TypicalRead of(double reads, double bytes, long seekBytes) {
    double own = reads > 0 ? Doubles.constrainToRange(bytes / reads, 1, Units.MIB) : Units.MIB;
    return new TypicalRead(
        (own + (double) seekBytes) / Units.MIB,
        (own + UsualDisk.SEEK_BYTES) / UsualDisk.BYTES_PER_MILLI);
  }

  /** On a disk that serves so many MiB/s. */
  double millisAt(double capacity) {
    return 1000 * mib / capacity;
  }

  double usualCapacity() {
    return 1000 * mib / usualMillis;
  }

  boolean isTooQuickToSpin(double capacity) {
    return capacity > QUICKEST * usualCapacity();
  }

  boolean isPlausible(double capacity) {
    return millisAt(capacity) <= SLOWEST * usualMillis;
  }
}
