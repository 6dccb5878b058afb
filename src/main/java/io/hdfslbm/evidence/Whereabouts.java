package io.hdfslbm.evidence;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import io.hdfslbm.cluster.InternalBlock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Where the blocks that have moved were at each time. */
public final class Whereabouts {
  public record Stay(String node, long fromMillis, long toMillis) {}

  private final ListMultimap<Long, Relocation> latestFirst;

  public Whereabouts(List<Relocation> moves) {
    latestFirst =
        Multimaps.index(
            moves.stream().sorted(Comparator.comparingLong(Relocation::millis).reversed()).toList(),
            Relocation::group);
  }

  /**
   * Empty if the block has not moved. It goes back from where the block is now, and so passes over
   * a move that never landed.
   */
  public List<Stay> of(long group, InternalBlock block) {
    if (latestFirst.isEmpty() || !latestFirst.containsKey(group)) {
      return List.of();
    }
    List<Stay> stays = new ArrayList<>();
    String node = block.node();
    long until = Long.MAX_VALUE;
    for (Relocation move : latestFirst.get(group)) {
      if (move.index() == block.index() && move.to().equals(node)) {
        stays.add(new Stay(node, move.millis(), until));
        node = move.from();
        until = move.millis();
      }
    }
    if (!stays.isEmpty()) {
      stays.add(new Stay(node, Long.MIN_VALUE, until));
    }
    return stays;
  }
}
