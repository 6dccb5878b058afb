package io.hdfslbm.load;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Reads per slot, for the slots that have any. Immutable. Slot 0 is the first of the window. */
public final class Series {
  public static final Series EMPTY = of();

  private final int[] slots;
  private final double[] reads;
  private final double total;

  public Series(int[] slots, double[] reads) {
    this.slots = slots;
    this.reads = reads;
    double sum = 0;
    for (double each : reads) {
      sum += each;
    }
    this.total = sum;
  }

  public static Series of(long... readsBySlot) {
    return of(Arrays.stream(readsBySlot).asDoubleStream().toArray());
  }

  /** From the reads of every slot in turn. */
  public static Series of(double[] readsBySlot) {
    int[] slots =
        IntStream.range(0, readsBySlot.length).filter(slot -> readsBySlot[slot] > 0).toArray();
    return new Series(slots, Arrays.stream(slots).mapToDouble(slot -> readsBySlot[slot]).toArray());
  }

  /** The number of slots with reads. */
  public int size() {
    return slots.length;
  }

  /** The {@code i}th slot with reads, ascending. */
  public int slot(int i) {
    return slots[i];
  }

  /** A fraction only where it is the expected number of degraded reads. */
  public double reads(int i) {
    return reads[i];
  }

  public double total() {
    return total;
  }

  /** The sum over slots of the product of the two. */
  public double overlap(Series other) {
    double sum = 0;
    for (int i = 0, k = 0; i < size() && k < other.size(); ) {
      int order = Integer.compare(slots[i], other.slots[k]);
      sum += order == 0 ? reads[i] * other.reads[k] : 0;
      i += order <= 0 ? 1 : 0;
      k += order >= 0 ? 1 : 0;
    }
    return sum;
  }

  /** The same with a figure for every slot. */
  public double overlap(double[] bySlot) {
    double sum = 0;
    for (int i = 0; i < slots.length; i++) {
      sum += reads[i] * bySlot[slots[i]];
    }
    return sum;
  }

  /** Adds {@code factor} times this to a figure for every slot. */
  public void addTo(double[] bySlot, double factor) {
    for (int i = 0; i < slots.length; i++) {
      bySlot[slots[i]] += factor * reads[i];
    }
  }

  /** The part from this slot on, which becomes slot 0. */
  public Series from(int firstSlot) {
    int start = countBefore(firstSlot);
    return new Series(
        Arrays.stream(slots, start, size()).map(slot -> slot - firstSlot).toArray(),
        Arrays.copyOfRange(reads, start, size()));
  }

  /** Each slot gets a new number, in the same order. Those that get a negative one are dropped. */
  public Series recut(IntToLongFunction newSlot) {
    int[] newSlots = new int[size()];
    double[] newReads = new double[size()];
    int count = 0;
    for (int i = 0; i < size(); i++) {
      long slot = newSlot.applyAsLong(slots[i]);
      if (slot >= 0) {
        if (count == 0 || newSlots[count - 1] != slot) {
          newSlots[count++] = (int) slot;
        }
        newReads[count - 1] += reads[i];
      }
    }
    return new Series(Arrays.copyOf(newSlots, count), Arrays.copyOf(newReads, count));
  }

  public Series outside(SlotRange span) {
    return where(slot -> !span.has(slot));
  }

  /** This very series if every slot is kept, so that blocks can go on sharing it. */
  public Series where(IntPredicate slotIsKept) {
    int[] kept = IntStream.range(0, size()).filter(i -> slotIsKept.test(slots[i])).toArray();
    return kept.length == size()
        ? this
        : new Series(
            Arrays.stream(kept).map(i -> slots[i]).toArray(),
            Arrays.stream(kept).mapToDouble(i -> reads[i]).toArray());
  }

  private int countBefore(int slot) {
    int found = Arrays.binarySearch(slots, slot);
    return found >= 0 ? found : -found - 1;
  }

  /** This, with {@code factor} times the other added. */
  public Series plus(double factor, Series other) {
    int[] sumSlots = new int[size() + other.size()];
    double[] sumReads = new double[sumSlots.length];
    int count = 0;
    for (int i = 0, k = 0; i < size() || k < other.size(); count++) {
      int order =
          i == size() ? 1 : k == other.size() ? -1 : Integer.compare(slots[i], other.slots[k]);
      sumSlots[count] = order <= 0 ? slots[i] : other.slots[k];
      sumReads[count] =
          (order <= 0 ? reads[i++] : 0) + (order >= 0 ? factor * other.reads[k++] : 0);
    }
    return new Series(Arrays.copyOf(sumSlots, count), Arrays.copyOf(sumReads, count));
  }
}
