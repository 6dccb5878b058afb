package io.hdfslbm.rule;

import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.util.List;
import java.util.OptionalInt;

/**
 * The part of the rules that the admin sets, and that earlier rounds add.
 *
 * @param bandPercent the Balancer's threshold
 * @param maxMoves empty for a budget that fits the cluster
 * @param usesSpareBlock whether a move may take the block that open streams keep for a real failure
 */
public record Limits(
    ChosenNodes nodes,
    ChosenPaths paths,
    double bandPercent,
    OptionalInt maxMoves,
    long maxBytes,
    HistoryLimits history,
    boolean usesSpareBlock) {

  public static Limits from(Settings settings) {
    return new Limits(
        ChosenNodes.from(settings),
        ChosenPaths.from(settings),
        settings.get(Keys.THRESHOLD),
        settings.get(Keys.MAX_MOVES),
        settings.get(Keys.MAX_BYTES),
        HistoryLimits.NONE,
        false);
  }

  /** For carrying out a plan, which is its own budget. */
  public Limits withoutBudget() {
    return new Limits(
        nodes,
        paths,
        bandPercent,
        OptionalInt.of(Integer.MAX_VALUE),
        Long.MAX_VALUE,
        new HistoryLimits(
            history.groups(),
            history.sources(),
            history.targets(),
            history.spots(),
            Long.MAX_VALUE,
            history.pastMoves()),
        usesSpareBlock);
  }

  public Limits withAtMost(int moves) {
    return new Limits(
        nodes,
        paths,
        bandPercent,
        OptionalInt.of(Math.min(moves, maxMoves.orElse(moves))),
        maxBytes,
        history,
        usesSpareBlock);
  }

  /** A group's spread over racks matters more than even disks, or a stream's block to spare. */
  public Limits forRepair(boolean mayUseSpareBlock) {
    return new Limits(nodes, paths, 100, maxMoves, maxBytes, history, mayUseSpareBlock);
  }

  public Limits plus(List<PastMove> othersMoves) {
    return with(history.plus(othersMoves));
  }

  public Limits with(HistoryLimits newHistory) {
    return new Limits(nodes, paths, bandPercent, maxMoves, maxBytes, newHistory, usesSpareBlock);
  }
}
