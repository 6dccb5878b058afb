package io.hdfslbm.verdict;

import io.hdfslbm.journal.GainReview;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Holds a round's moves against the planner's objective on the reads that followed them. It decides
 * no verdict, and the moves need not have been made.
 */
public final class Reviews {
  /** A round that follows at once has too little to judge by, and leaves it to the next. */
  private static final int LEAST_SLOTS = 4;

  private Reviews() {}

  /** The round with its review, if this is the first chance to give it one. */
  public static Optional<RoundRecord> add(RoundRecord round, PlanningInput input) {
    if (round.effectiveMoves().isEmpty()
        || round.review() != null
        || round.end() == null
        || round.intent().trigger() == Trigger.UNDO) {
      return Optional.empty();
    }
    return of(round.effectiveMoves(), round.end().time(), input).map(round::with);
  }

  /** Empty if too little has been read since. */
  public static Optional<GainReview> of(
      List<PlannedMove> moves, Instant since, PlanningInput input) {
    Workload later = input.workload().since(since);
    if (later.reads() == 0 || later.window().slots() < LEAST_SLOTS) {
      return Optional.empty();
    }
    PlanningInput without = input.with(new Plan(null, moves).undoneIn(later, input.nodes()));
    PlanningInput with = input.with(later).after(moves);
    return Optional.of(
        new GainReview(
            later.reads(),
            later.window().length(),
            without.objective(),
            with.objective(),
            input.queues().isKnown()
                ? Effect.of(moves, without, with, Optional.empty()).waited()
                : null));
  }
}
