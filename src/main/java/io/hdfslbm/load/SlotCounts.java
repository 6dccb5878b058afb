package io.hdfslbm.load;

import java.util.Arrays;

/** A {@link Series} while it grows, with slots counted from the epoch. */
public class SlotCounts {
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

  /** The slots from {@code firstSlot} on, which becomes slot 0. */
  public Series from(long firstSlot) {
    int skipped = countBefore(firstSlot);
    int[] numbers = new int[size - skipped + (hasAnyFrom(firstSlot) ? 1 : 0)];
    double[] counts = new double[numbers.length];
    for (int i = 0, at = skipped; i < numbers.length; i++, at++) {
      numbers[i] = Math.toIntExact((at < size ? slots[at] : latestSlot) - firstSlot);
      counts[i] = (double) (at < size ? reads[at] : latestReads);
    }
    return new Series(numbers, counts);
  }

  /** Adds the other's reads, with this many of its slots to one of these. */
  public void addAll(SlotCounts other, long slotsInOne) {
    for (int i = 0; i < other.size; i++) {
      add(other.slots[i] / slotsInOne, other.reads[i]);
    }
    if (other.latestReads > 0) {
      add(other.latestSlot / slotsInOne, other.latestReads);
    }
  }

  public void dropBefore(long slot) {
    int dropped = countBefore(slot);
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

  public long total() {
    return total;
  }

  public boolean hasAnyFrom(long slot) {
    return latestReads > 0 && latestSlot >= slot;
  }

  private int countBefore(long slot) {
    int found = Arrays.binarySearch(slots, 0, size, slot);
    return found >= 0 ? found : -found - 1;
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
