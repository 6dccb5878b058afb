package io.hdfslbm.plan;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.demand.Workload;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What some moves gained on the reads that followed them.
 *
 * @param before the objective that those reads would have had without the moves
 * @param after the objective that they had with them
 */
public record GainReview(long reads, Duration length, double before, double after) {
  /** A round that follows at once has too little to judge by, and leaves it to the next. */
  private static final int LEAST_SLOTS = 4;

  public double gain() {
    return before - after;
  }

  /** The gain as a share of the objective. */
  public double share() {
    return before > 0 ? gain() / before : 0;
  }

  /** Empty if too little has been read since. The moves need not have been made. */
  public static Optional<GainReview> of(
      List<PlannedMove> moves, Instant since, Nodes nodes, Workload workload, Planner planner) {
    Workload later = workload.since(since);
    if (later.reads() == 0 || later.window().slots() < LEAST_SLOTS) {
      return Optional.empty();
    }
    Plan plan = new Plan(null, moves);
    return Optional.of(
        new GainReview(
            later.reads(),
            later.window().length(),
            planner.objective(nodes, plan.undoneIn(later, nodes)),
            planner.objective(nodes, plan.appliedTo(later, nodes))));
  }
}
