package io.hdfslbm.simulate;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * The break-out of the paper's section III-E: it goes on past a local optimum, and keeps the best
 * placement on the way. Real rounds do not use it, because it has no budget and stopping part-way
 * could leave things worse.
 */
public final class BreakOut {
  /** It gives up after this many moves that lead to no better placement. */
  private static final int PATIENCE = 100;

  private BreakOut() {}

  public static List<PlannedMove> pass(PlanningInput input, RunContext context) {
    double bestGain = 1e-9 * input.objective();
    Iterator<PlannedMove> steps = new Planner(input, context, AbortCheck.NEVER).leastBadMoves();
    List<PlannedMove> moves = new ArrayList<>();
    int bestLength = 0;
    double gain = 0;
    while (moves.size() < bestLength + PATIENCE && steps.hasNext()) {
      PlannedMove move = steps.next();
      moves.add(move);
      gain += move.gain();
      if (gain > bestGain) {
        bestGain = gain;
        bestLength = moves.size();
      }
    }
    return List.copyOf(moves.subList(0, bestLength));
  }
}
