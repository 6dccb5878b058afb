package io.hdfslbm.demand;

import java.util.Arrays;

/** A {@link Series} while it grows, with slots counted from the epoch. */
final class SlotCounts {
  private long[] slots = new long[1];
  private long[] reads = new long[1];
  private int size;

  void add(long slot, long count) {
    // Logs are nearly in order, so this stops at once.
    int at = size;
    while (at > 0 && slots[at - 1] > slot) {
      at--;
    }
    if (at > 0 && slots[at - 1] == slot) {
      reads[at - 1] += count;
      return;
    }
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, 2 * size);
      reads = Arrays.copyOf(reads, 2 * size);
    }
    System.arraycopy(slots, at, slots, at + 1, size - at);
    System.arraycopy(reads, at, reads, at + 1, size - at);
    slots[at] = slot;
    reads[at] = count;
    size++;
  }

  void dropBefore(long slot) {
    int found = Arrays.binarySearch(slots, 0, size, slot);
    int dropped = found >= 0 ? found : -found - 1;
    size -= dropped;
    System.arraycopy(slots, dropped, slots, 0, size);
    System.arraycopy(reads, dropped, reads, 0, size);
  }

  boolean isEmpty() {
    return size == 0;
  }

  /** Renumbers the slots so that {@code firstSlot}, which none may precede, is 0. */
  Series from(long firstSlot) {
    return new Series(
        Arrays.stream(slots, 0, size).mapToInt(slot -> Math.toIntExact(slot - firstSlot)).toArray(),
        Arrays.copyOf(reads, size));
  }
}
