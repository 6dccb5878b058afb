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
    Lessons lessons) {
  public static Limits from(Settings settings) {
    return new Limits(
        ChosenNodes.from(settings),
        ChosenPaths.from(settings),
        settings.get(Settings.THRESHOLD),
        settings.get(Settings.MAX_MOVES),
        settings.get(Settings.MAX_BYTES),
        Lessons.NONE);
  }

  /** For carrying out a plan, which is its own budget. */
  public Limits withoutBudget() {
    return new Limits(
        nodes,
        paths,
        bandPercent,
        Integer.MAX_VALUE,
        Long.MAX_VALUE,
        new Lessons(
            lessons.groups(),
            lessons.targets(),
            lessons.spots(),
            Long.MAX_VALUE,
            lessons.pastMoves()));
  }

  public Limits with(Lessons newLessons) {
    return new Limits(nodes, paths, bandPercent, maxMoves, maxBytes, newLessons);
  }
}
