package io.hdfslbm.verdict;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.journal.GainReview;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Holds a round's moves against the reads that followed them. The moves need not have been made.
 */
public final class Reviews {
  /** A round that follows at once has too little to judge by, and leaves it to the next. */
  private static final int LEAST_SLOTS = 4;

  private Reviews() {}

  /** The round with its review, if this is the first chance to give it one. */
  public static Optional<RoundRecord> add(
      RoundRecord round, PlanningInput input, Progress progress) {
    if (round.effectiveMoves().isEmpty()
        || round.review() != null
        || round.end() == null
        || round.intent().trigger() == Trigger.UNDO) {
      return Optional.empty();
    }
    Optional<GainReview> review = of(round.effectiveMoves(), round.end().time(), input);
    review.ifPresent(
        found ->
            progress.say(
                Units.format(
                    "Round %d was to gain %.3g, and gained %.3g (%.1f%% of the objective) on the %s that followed.",
                    round.number(),
                    RoundSummary.of(round).predictedGain(),
                    found.gain(),
                    100 * found.share(),
                    Units.count(found.reads(), "read"))));
    return review.map(round::with);
  }

  /** Empty if too little has been read since. */
  public static Optional<GainReview> of(
      List<PlannedMove> moves, Instant since, PlanningInput input) {
    Workload later = input.workload().since(since);
    if (later.reads() == 0 || later.window().slots() < LEAST_SLOTS) {
      return Optional.empty();
    }
    double without = input.with(new Plan(null, moves).undoneIn(later, input.nodes())).objective();
    return Optional.of(
        new GainReview(
            later.reads(),
            later.window().length(),
            without,
            input.with(later).after(moves).objective()));
  }
}
