package io.hdfslbm.planner;

import java.util.Arrays;

/**
 * The slots from some slot on, cut into up to six stretches of equal load. They are cut by load and
 * not by time, because quiet hours say nothing against the half minute that was read.
 */
final class LoadPeriods {
  /** With six, a gain must show in three to be two standard errors above zero. */
  private static final int MOST = 6;

  private final int[] stretchOf;
  private final int count;
  private final int startOfLast;

  LoadPeriods(double[] loadBySlot, int firstSlot) {
    stretchOf = new int[loadBySlot.length];
    double left = Arrays.stream(loadBySlot, firstSlot, loadBySlot.length).sum();
    double inStretch = 0;
    int stretch = 0;
    int start = firstSlot;
    for (int slot = firstSlot; slot < loadBySlot.length; slot++) {
      double load = loadBySlot[slot];
      if (inStretch > 0
          && load > 0
          && stretch < MOST - 1
          && inStretch + load / 2 > left / (MOST - stretch)) {
        left -= inStretch;
        inStretch = 0;
        stretch++;
        start = slot;
      }
      stretchOf[slot] = stretch;
      inStretch += load;
    }
    count = stretch + 1;
    startOfLast = start;
  }

  int count() {
    return count;
  }

  /** Whether they can show that something recurs. A log of a few slots cannot. */
  boolean areEnough() {
    return count >= 4;
  }

  int of(int slot) {
    return stretchOf[slot];
  }

  int startOfLast() {
    return startOfLast;
  }
}
