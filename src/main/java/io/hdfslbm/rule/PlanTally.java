package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.PastMove;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What one plan has moved so far. */
final class PlanTally {
  private final Map<Long, List<PastMove>> byGroup = new HashMap<>();
  private int moves;
  private long bytes;

  void add(Move move, boolean done) {
    long group = move.group().id();
    byGroup
        .computeIfAbsent(group, id -> new ArrayList<>())
        .add(
            new PastMove(
                group,
                move.block().index(),
                move.source().id(),
                move.target().id(),
                done,
                Instant.MAX,
                false));
    moves++;
    bytes += move.bytes();
  }

  List<PastMove> movesOf(BlockGroup group) {
    return byGroup.getOrDefault(group.id(), List.of());
  }

  int moves() {
    return moves;
  }

  long bytes() {
    return bytes;
  }
}
