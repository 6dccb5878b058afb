package io.hdfslbm.reads;

import io.hdfslbm.audit.parse.BlockRead.Replica;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Traffic;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** The traced reads of each replica, while they grow. */
final class BlockHistory {
  private record Counts(SlotCounts reads, SlotCounts bytes) {}

  private final int mostReplicas;
  private final Map<Replica, Counts> counts = new HashMap<>();

  BlockHistory(int mostReplicas) {
    this.mostReplicas = mostReplicas;
  }

  void add(Replica replica, long slot, long reads, long bytes) {
    Counts known =
        counts.computeIfAbsent(replica, key -> new Counts(new SlotCounts(), new SlotCounts()));
    known.reads.add(slot, reads);
    // A series has no empty slots, and the two must have the same.
    known.bytes.add(slot, Math.max(1, bytes));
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
          for (int i = 0; i < each.reads().size(); i++) {
            add(
                replica,
                firstSlot + each.reads().slot(i),
                (long) each.reads().reads(i),
                (long) each.bytes().reads(i));
          }
        });
  }

  void dropBefore(long slot) {
    for (Counts each : counts.values()) {
      each.reads.dropBefore(slot);
      each.bytes.dropBefore(slot);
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
                        entry.getValue().bytes.from(firstSlot))));
  }

  boolean isEmpty() {
    return counts.isEmpty();
  }
}
