package io.hdfslbm.demand;

import java.util.Arrays;

/** A {@link Series} while it grows, with slots counted from the epoch. */
public sealed class SlotCounts permits ReadFiles.Entry {
  private static final long[] NONE = {};

  // The latest slot is kept apart. Most reads fall in it, and most files have no other, so this
  // spares a cache miss for each read and two arrays for each file.
  private long latestSlot = Long.MIN_VALUE;
  private long latestReads;

  private long[] slots = NONE;
  private long[] reads = NONE;
  private int size;
  private long total;

  public void add(long slot, long count) {
    total += count;
    if (slot == latestSlot) {
      latestReads += count;
    } else if (slot < latestSlot) {
      addEarlier(slot, count);
    } else {
      if (latestReads > 0) {
        insert(size, latestSlot, latestReads);
      }
      latestSlot = slot;
      latestReads = count;
    }
  }

  /** Renumbers the slots so that {@code firstSlot}, which none may precede, is 0. */
  public Series from(long firstSlot) {
    int[] numbers = new int[size + (latestReads > 0 ? 1 : 0)];
    double[] counts = new double[numbers.length];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = Math.toIntExact((i < size ? slots[i] : latestSlot) - firstSlot);
      counts[i] = (double) (i < size ? reads[i] : latestReads);
    }
    return new Series(numbers, counts);
  }

  /** Adds the other's reads, with this many of its slots to one of these. */
  void addAll(SlotCounts other, long slotsInOne) {
    for (int i = 0; i < other.size; i++) {
      add(other.slots[i] / slotsInOne, other.reads[i]);
    }
    if (other.latestReads > 0) {
      add(other.latestSlot / slotsInOne, other.latestReads);
    }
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
    if (latestSlot < slot) {
      total -= latestReads;
      latestReads = 0;
    }
  }

  long total() {
    return total;
  }

  private void addEarlier(long slot, long count) {
    int found = Arrays.binarySearch(slots, 0, size, slot);
    if (found >= 0) {
      reads[found] += count;
    } else {
      insert(-found - 1, slot, count);
    }
  }

  private void insert(int at, long slot, long count) {
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, 2 * size + 2);
      reads = Arrays.copyOf(reads, slots.length);
    }
    System.arraycopy(slots, at, slots, at + 1, size - at);
    System.arraycopy(reads, at, reads, at + 1, size - at);
    slots[at] = slot;
    reads[at] = count;
    size++;
  }
}
