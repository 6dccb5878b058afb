package io.hdfslbm.demand;

import java.util.Arrays;

/** A {@link Series} while it grows, with slots counted from the epoch. */
public final class SlotCounts {
  private long[] slots = new long[1];
  private long[] reads = new long[1];
  private int size;

  private long total;

  public void add(long slot, long count) {
    total += count;

    int at = size;
    if (at > 0 && slots[at - 1] > slot) {
      int found = Arrays.binarySearch(slots, 0, size, slot);
      at = found >= 0 ? found + 1 : -found - 1;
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
    for (int i = 0; i < dropped; i++) {
      total -= reads[i];
    }
    size -= dropped;
    System.arraycopy(slots, dropped, slots, 0, size);
    System.arraycopy(reads, dropped, reads, 0, size);
  }

  long total() {
    return total;
  }

  void addAll(SlotCounts other) {
    for (int i = 0; i < other.size; i++) {
      add(other.slots[i], other.reads[i]);
    }
  }

  boolean isEmpty() {
    return size == 0;
  }

  /** Renumbers the slots so that {@code firstSlot}, which none may precede, is 0. */
  public Series from(long firstSlot) {
    int[] numbers = new int[size];
    double[] counts = new double[size];
    for (int i = 0; i < size; i++) {
      numbers[i] = Math.toIntExact(slots[i] - firstSlot);
      counts[i] = (double) reads[i];
    }
    return new Series(numbers, counts);
  }
}
