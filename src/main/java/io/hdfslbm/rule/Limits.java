package io.hdfslbm.rule;

import io.hdfslbm.config.Settings;

/**
 * The part of the rules that the admin sets, and that earlier rounds add.
 *
 * @param bandPercent the Balancer's threshold
 */
public record Limits(
    ChosenNodes nodes,
    ChosenPaths paths,
    double bandPercent,
    int maxMoves,
    long maxBytes,
    HistoryLimits history) {
  public static Limits from(Settings settings) {
    return new Limits(
        ChosenNodes.from(settings),
        ChosenPaths.from(settings),
        settings.get(Settings.THRESHOLD),
        settings.get(Settings.MAX_MOVES),
        settings.get(Settings.MAX_BYTES),
        HistoryLimits.NONE);
  }

  /** For carrying out a plan, which is its own budget. */
  public Limits withoutBudget() {
    return new Limits(
        nodes,
        paths,
        bandPercent,
        Integer.MAX_VALUE,
        Long.MAX_VALUE,
        new HistoryLimits(
            history.groups(),
            history.targets(),
            history.spots(),
            Long.MAX_VALUE,
            history.pastMoves()));
  }

  public Limits with(HistoryLimits newHistory) {
    return new Limits(nodes, paths, bandPercent, maxMoves, maxBytes, newHistory);
  }
}
