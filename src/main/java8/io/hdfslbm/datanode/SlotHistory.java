package io.hdfslbm.datanode;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The reads of the last week. A slot starts out a second long, and is merged with its neighbour as
 * it ages, so that about 170 are kept. Times are in milliseconds since the plugin started.
 */
final class SlotHistory {
  /** A slot of more than a second ended at least this many times its length ago. */
  private static final int AGE_OVER_LENGTH = 10;

  private static final long SHORTEST = 1000;
  private static final long OLDEST = TimeUnit.DAYS.toMillis(7);

  /** Nothing in it changes. */
  static final class Slot {
    final long start;
    final long end;
    final List<Tally> tallies;

    Slot(long start, long end, List<Tally> tallies) {
      this.start = start;
      this.end = end;
      this.tallies = tallies;
    }
  }

  /** The oldest first, and only those with reads. */
  private Deque<Slot> closed = new ArrayDeque<>();

  private HeavyBlocks open = new HeavyBlocks();
  private long openSince;

  /** To the slot of the time that was last given. */
  void add(Tally tally) {
    open.add(tally);
  }

  void advanceTo(long now) {
    if (now < openSince + SHORTEST) {
      return;
    }
    List<Tally> tallies = open.tallies();
    if (!tallies.isEmpty()) {
      closed.add(new Slot(openSince, openSince + SHORTEST, tallies));
      open = new HeavyBlocks();
    }
    openSince = now - now % SHORTEST;
    Deque<Slot> merged = new ArrayDeque<>();
    for (Slot slot : closed) {
      if (slot.end > now - OLDEST) {
        append(merged, aged(slot, now));
      }
    }
    closed = merged;
  }

  /** Those that end after this time, with a copy of the open one. */
  List<Slot> since(long time, long now) {
    advanceTo(now);
    List<Slot> slots = new ArrayList<>(closed);
    slots.removeIf(slot -> slot.end <= time);
    slots.add(new Slot(openSince, Math.max(now, openSince + 1), sum(open.tallies())));
    return slots;
  }

  /** The earliest time of which all is known. */
  static long start(long now) {
    return Math.max(0, now - OLDEST);
  }

  private static Slot aged(Slot slot, long now) {
    Slot aged = slot;
    while (true) {
      long length = 2 * (aged.end - aged.start);
      long start = aged.start - aged.start % length;
      if (now - (start + length) < AGE_OVER_LENGTH * length) {
        return aged;
      }
      aged = new Slot(start, start + length, slot.tallies);
    }
  }

  private static void append(Deque<Slot> slots, Slot next) {
    if (slots.isEmpty() || slots.getLast().start != next.start) {
      slots.add(next);
      return;
    }
    List<Tally> both = new ArrayList<>(slots.removeLast().tallies);
    both.addAll(next.tallies);
    slots.add(new Slot(next.start, next.end, sum(both)));
  }

  private static List<Tally> sum(List<Tally> tallies) {
    HeavyBlocks sum = new HeavyBlocks();
    tallies.forEach(sum::add);
    return sum.tallies();
  }
}
