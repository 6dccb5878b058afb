package io.hdfslbm.round;

import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.PlanExecutor;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.verdict.RoundMeter;
import java.io.IOException;

/** The step in which every kind of round makes its moves, and what follows them. */
record MoveStep(
    ClusterSurvey survey, RoundMeter meter, CounterSource counters, RunContext context) {
  interface Moves {
    PlanResult makeWith(PlanExecutor executor) throws IOException;
  }

  /** The counters are sampled before and after, for this round's verdict. */
  PlanResult run(LockedRound round, Moves moves) throws IOException {
    meter.saveSample();
    PlanResult result = moves.makeWith(new PlanExecutor(round, counters));
    if (!result.done().isEmpty() && !context.stop().isRequested()) {
      meter.saveSampleAfterMoves();
    }
    survey.finish(result);
    if (result.halt().isEmpty() && !context.stop().isRequested()) {
      tryToRepair(round);
    }
    return result;
  }

  void tryToRepair(LockedRound round) {
    try {
      new PlanExecutor(round.afterItsMoves(), counters).repair();
    } catch (IOException | LbmException e) {
      context
          .progress()
          .warn("the groups that moved were not checked for their spread over racks", e);
    }
  }
}
