package io.hdfslbm.rule;

import io.hdfslbm.cluster.BlockGroup;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What one plan has moved so far. */
final class Tally {
  private final Map<Long, Set<Integer>> movedIndices = new HashMap<>();
  private int moves;
  private long bytes;

  void add(Move move) {
    movedIndices
        .computeIfAbsent(move.group().id(), id -> new HashSet<>())
        .add(move.block().index());
    moves++;
    bytes += move.bytes();
  }

  Set<Integer> movedIndices(BlockGroup group) {
    return movedIndices.getOrDefault(group.id(), Set.of());
  }

  int moves() {
    return moves;
  }

  long bytes() {
    return bytes;
  }
}
