package io.hdfslbm.daemon;

import com.google.common.collect.Iterables;
import com.google.common.collect.Multimaps;
import io.hdfslbm.Units;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import java.util.ArrayList;
import java.util.List;

/** What the daemon's log says of a round. */
final class RoundLog {
  private RoundLog() {}

  /** A long round that ends early skips thousands of moves for one reason, so each has one line. */
  static List<String> lines(String kind, PlanResult outcomes, String more) {
    List<String> lines = new ArrayList<>();
    Multimaps.asMap(
            Multimaps.index(
                Iterables.filter(outcomes.all(), each -> each.status() != MoveResult.Status.DONE),
                MoveResult::reason))
        .forEach((reason, alike) -> lines.add(notDone(reason, alike)));
    lines.add(
        Units.format(
            "%s %d: %,d of %s done (%s).%s",
            kind,
            outcomes.round().orElseThrow(),
            outcomes.count(MoveResult.Status.DONE),
            Units.count(outcomes.all().size(), "move"),
            Units.bytes(outcomes.bytesMoved()),
            more));
    return lines;
  }

  private static String notDone(String reason, List<MoveResult> alike) {
    MoveResult first = alike.get(0);
    return Units.format(
        "Index %d of block group %d%s, %s: %s.",
        first.move().index(),
        first.move().group(),
        alike.size() == 1 ? "" : " and " + Units.count(alike.size() - 1, "other block"),
        first.status(),
        reason.replaceFirst("\\.$", ""));
  }
}
