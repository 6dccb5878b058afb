package io.hdfslbm.reads;

import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.audit.parse.BlockRead.Replica;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.profile.UsualDisk;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** The traced reads of each replica, while they grow. */
final class BlockHistory {
  private static final class Counts {
    final SlotCounts reads = new SlotCounts();
    final SlotCounts bytes = new SlotCounts();
    final SlotCounts misses = new SlotCounts();
    final SlotCounts micros = new SlotCounts();
  }

  private final int mostReplicas;
  private final Map<Replica, Counts> counts = new HashMap<>();

  BlockHistory(int mostReplicas) {
    this.mostReplicas = mostReplicas;
  }

  void add(BlockRead read, long slot) {
    Counts known = counts.computeIfAbsent(read.replica(), key -> new Counts());
    known.reads.add(slot, 1);
    // A series has no empty slots, and these must have the same.
    known.bytes.add(slot, Math.max(1, read.bytes()));
    if (UsualDisk.isMiss(read.bytes(), read.nanos())) {
      known.misses.add(slot, 1);
      known.micros.add(slot, read.nanos() / 1000);
    } else if (read.nanos() > 0) {
      known.micros.add(slot, 1);
    }
    if (counts.size() > mostReplicas) {
      counts.entrySet().stream()
          .sorted(Comparator.comparingLong(entry -> entry.getValue().reads.total()))
          .limit(counts.size() / 2)
          .map(Map.Entry::getKey)
          .toList()
          .forEach(counts::remove);
    }
  }

  void restore(Map<Replica, Traffic> traffic, long firstSlot) {
    traffic.forEach(
        (replica, each) -> {
          Counts known = counts.computeIfAbsent(replica, key -> new Counts());
          restore(known.reads, each.reads(), firstSlot);
          restore(known.bytes, each.bytes(), firstSlot);
          restore(known.misses, each.misses(), firstSlot);
          restore(known.micros, each.micros(), firstSlot);
        });
  }

  private static void restore(SlotCounts counts, Series series, long firstSlot) {
    for (int i = 0; i < series.size(); i++) {
      counts.add(firstSlot + series.slot(i), (long) series.reads(i));
    }
  }

  void dropBefore(long slot) {
    for (Counts each : counts.values()) {
      each.reads.dropBefore(slot);
      each.bytes.dropBefore(slot);
      each.misses.dropBefore(slot);
      each.micros.dropBefore(slot);
    }
    counts.values().removeIf(each -> each.reads.total() == 0);
  }

  Map<Replica, Traffic> from(long firstSlot) {
    return counts.entrySet().stream()
        .filter(entry -> entry.getValue().reads.hasAnyFrom(firstSlot))
        .collect(
            Collectors.toMap(
                Map.Entry::getKey,
                entry ->
                    new Traffic(
                        entry.getValue().reads.from(firstSlot),
                        entry.getValue().bytes.from(firstSlot),
                        entry.getValue().misses.from(firstSlot),
                        entry.getValue().micros.from(firstSlot))));
  }

  boolean isEmpty() {
    return counts.isEmpty();
  }
}
