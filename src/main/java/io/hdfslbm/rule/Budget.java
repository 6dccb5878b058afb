package io.hdfslbm.rule;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;

/** Moving costs disk and network, so the admin bounds it. */
public final class Budget implements Rule {
  /**
   * A plan by load cannot tell whether its moves are needed, so it stays small. The paper has most
   * of its gain within 30 moves.
   */
  private static final int USUAL_MOVES = 20;

  /** On 1,000 nodes, this many left no node hot that moves could cool. */
  private static final int MOVES_PER_NODE = 2;

  /** Twenty blocks of Hadoop's default size. */
  private static final long USUAL_BYTES = USUAL_MOVES * 128 * Units.MIB;

  private final PlanTally tally;
  private final int maxMoves;
  private final boolean auto;
  private final long maxBytes;

  Budget(PlanTally tally, Nodes nodes, Limits limits) {
    this.tally = tally;
    maxMoves = limits.maxMoves().orElse(autoMoves(nodes.liveCount()));
    auto = limits.maxMoves().isEmpty();
    maxBytes = limits.maxBytes();
  }

  /** What {@code --max-moves auto} allows on so many DataNodes. */
  public static int autoMoves(int nodes) {
    return USUAL_MOVES + MOVES_PER_NODE * Math.max(0, nodes - 30);
  }

  /** What a quick round that goes by load may make on so many DataNodes. */
  public static int quickMoves(int nodes) {
    return 8 + nodes / 20;
  }

  boolean isSpent() {
    return tally.moves() >= maxMoves;
  }

  @Override
  public Decision judge(Departure departure) {
    if (isSpent()) {
      return Decision.no(
          "the budget of moves is spent: %s is %s%d",
          Keys.MAX_MOVES, auto ? "auto, which here is " : "", maxMoves);
    }
    if (auto && tally.moves() >= USUAL_MOVES && tally.bytes() + departure.bytes() > USUAL_BYTES) {
      return Decision.no(
          "the budget of moves is spent: %s is auto, which past %d moves stays within 2.5 GiB",
          Keys.MAX_MOVES, USUAL_MOVES);
    }
    long left = maxBytes - tally.bytes();
    return departure.bytes() <= left
        ? Decision.YES
        : Decision.no(
            "the block has %,d bytes, and %,d are left of %s",
            departure.bytes(), left, Keys.MAX_BYTES);
  }

  @Override
  public String wayOut() {
    return "Raise " + Keys.MAX_MOVES.flag() + " or " + Keys.MAX_BYTES.flag() + ".";
  }
}
