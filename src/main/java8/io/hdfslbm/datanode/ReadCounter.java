package io.hdfslbm.datanode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes one DataNode's reads from the readers' threads without a lock, and counts them later. */
final class ReadCounter {
  static final int MOST_WAITING = 16_384;

  private final LongSupplier clock;
  private final Function<TracedRead, String> volumeOf;

  private final Queue<TracedRead> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waitingCount = new AtomicInteger();

  // The reads that found the queue full. They count for the node, but for no block or disk.
  private final AtomicLong unqueuedReads = new AtomicLong();
  private final AtomicLong unqueuedBytes = new AtomicLong();

  private final SlotHistory history = new SlotHistory();
  private final Map<Tally, Tally> disks = new HashMap<>();
  private volatile @Nullable String node;

  /**
   * Starts with no reads.
   *
   * @param clock in milliseconds since the start
   * @param volumeOf the storage id of a read's block. It may wait for the DataNode's lock.
   */
  ReadCounter(LongSupplier clock, Function<TracedRead, String> volumeOf) {
    this.clock = clock;
    this.volumeOf = volumeOf;
  }

  void listenFor(@Nullable String id) {
    node = id;
  }

  @Nullable String node() {
    return node;
  }

  long now() {
    return clock.getAsLong();
  }

  /** Passes over the reads of other DataNodes in this process. */
  void offer(TracedRead read) {
    if (!read.node.equals(node)) {
      return;
    }
    if (waitingCount.get() < MOST_WAITING) {
      waitingCount.incrementAndGet();
      waiting.add(read);
    } else {
      unqueuedBytes.addAndGet(read.bytes);
      unqueuedReads.incrementAndGet();
    }
  }

  /** For one thread. */
  void countWaiting() {
    // A block's disk is looked up once for all its reads that are waiting.
    Map<TracedRead, Tally> byBlock = new HashMap<>();
    for (int left = waitingCount.get(); left > 0 && !waiting.isEmpty(); left--) {
      TracedRead read = waiting.remove();
      waitingCount.decrementAndGet();
      byBlock.computeIfAbsent(read, this::blankOf).add(read);
    }
    List<Tally> tallies = new ArrayList<>(byBlock.values());
    if (unqueuedReads.get() > 0) {
      Tally unqueued = Tally.restOf(Tally.UNKNOWN);
      unqueued.reads = unqueuedReads.getAndSet(0);
      unqueued.bytes = unqueuedBytes.getAndSet(0);
      tallies.add(unqueued);
    }
    count(tallies);
  }

  synchronized List<SlotHistory.Slot> slotsSince(long time) {
    return history.since(time, now());
  }

  /** A copy of each disk's totals since the start. */
  synchronized List<Tally> disks() {
    Map<Tally, Tally> copy = new HashMap<>();
    disks.values().forEach(disk -> HeavyBlocks.addTo(copy, disk.blank(), disk));
    return new ArrayList<>(copy.values());
  }

  private Tally blankOf(TracedRead read) {
    // The pools are few, and the tallies many.
    return new Tally(read.pool.intern(), read.block, volumeOf.apply(read));
  }

  private synchronized void count(List<Tally> tallies) {
    history.advanceTo(now());
    for (Tally tally : tallies) {
      history.add(tally);
      HeavyBlocks.addTo(disks, Tally.restOf(tally.volume), tally);
    }
  }
}
