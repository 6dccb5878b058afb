package io.hdfslbm.plan;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves to make, in order. Every prefix keeps every rule.
 *
 * @param blockPool the cluster that it was made for, if that is known
 */
public record Plan(@Nullable String blockPool, List<PlannedMove> moves) {
  public Plan {
    moves = List.copyOf(moves);
  }

  public long bytes() {
    return moves.stream().mapToLong(PlannedMove::bytes).sum();
  }
}
