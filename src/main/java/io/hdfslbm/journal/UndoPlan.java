package io.hdfslbm.journal;

import com.google.common.collect.Lists;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The plan that reverses a round.
 *
 * @param exemptFromCoolDown the groups that have not moved since
 */
public record UndoPlan(long round, Plan plan, Set<Long> exemptFromCoolDown) {
  public static UndoPlan of(RoundRecord round, List<RoundRecord> history) {
    Plan back = new Plan(null, round.effectiveMoves()).reversed();
    Set<Long> exempt =
        back.moves().stream()
            .map(PlannedMove::group)
            .collect(Collectors.toCollection(HashSet::new));
    history.stream()
        .filter(
            later -> later.number() > round.number() && later.intent().undoes() != round.number())
        .flatMap(later -> later.entries().stream())
        .filter(entry -> entry.started() != null)
        .forEach(entry -> exempt.remove(entry.outcome().move().group()));
    return new UndoPlan(round.number(), back, exempt);
  }

  /** The last round that was no undo or repair, and that moved a block or still may. */
  public static Optional<RoundRecord> lastToUndo(Journal journal) throws IOException {
    for (RoundSummary each : Lists.reverse(journal.summaries())) {
      if (each.trigger() != Trigger.UNDO
          && (each.hasMoved() || each.count(MoveResult.Status.UNCONFIRMED) > 0)) {
        RoundRecord round = journal.round(each.number());
        if (!round.intent().repairs()) {
          return Optional.of(round);
        }
      }
    }
    return Optional.empty();
  }

  public static void announce(RoundRecord round, Progress progress) {
    if (round.openMoves() > 0) {
      progress.warn(
          Units.format(
              "round %d has %s. Undo it again when \"status\" shows none.",
              round.number(), Units.count(round.openMoves(), "unconfirmed move")));
    }
    if (!round.effectiveMoves().isEmpty()) {
      progress.say("Undoing round " + round.number() + " of " + Units.time(round.start()) + ".");
    }
  }
}
