package io.hdfslbm.demand;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Reads per slot, for the slots that have any. Immutable. Slot 0 is the first of the window. */
public final class Series {
  private final int[] slots;
  private final long[] reads;

  Series(int[] slots, long[] reads) {
    this.slots = slots;
    this.reads = reads;
  }

  /** From the reads of every slot in turn. */
  public static Series of(long... readsBySlot) {
    int[] slots =
        IntStream.range(0, readsBySlot.length).filter(slot -> readsBySlot[slot] > 0).toArray();
    return new Series(slots, Arrays.stream(slots).mapToLong(slot -> readsBySlot[slot]).toArray());
  }

  /** The number of slots with reads. */
  public int size() {
    return slots.length;
  }

  /** The {@code i}th slot with reads, ascending. */
  public int slot(int i) {
    return slots[i];
  }

  public long reads(int i) {
    return reads[i];
  }

  public long total() {
    return Arrays.stream(reads).sum();
  }

  Series plus(Series other) {
    SlotCounts sum = new SlotCounts();
    for (Series part : List.of(this, other)) {
      for (int i = 0; i < part.size(); i++) {
        sum.add(part.slot(i), part.reads(i));
      }
    }
    return sum.from(0);
  }
}
