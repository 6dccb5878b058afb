package io.hdfslbm.round;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.verdict.Reviews;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Rounds that are planned and reviewed as real ones are, but kept in memory and never made. */
public final class DryRunHistory {
  private final List<RoundRecord> rounds = new ArrayList<>();
  private final int kept;
  private final RunContext context;
  private long number;

  public DryRunHistory(int kept, RunContext context) {
    this.kept = kept;
    this.context = context;
  }

  public Proposal run(ClusterSurvey survey, Demand demand) throws IOException {
    Instant start = context.now();
    PlanningInput input = survey.lookUp(demand);
    Proposal proposal = new Planner(input, context, context.stop()::throwIfRequested).plan();
    // None has moved anything, so each can be reviewed whenever enough has been read since.
    rounds.replaceAll(round -> Reviews.add(round, input).orElse(round));
    List<RoundRecord.Entry> entries = new ArrayList<>();
    for (PlannedMove move : proposal.plan().moves()) {
      entries.add(
          new RoundRecord.Entry(
              entries.size(),
              new MoveResult(move, MoveResult.Kind.SKIPPED, "this is a dry run"),
              null,
              null,
              List.of()));
    }
    number++;
    rounds.add(
        new RoundRecord(
            number,
            start,
            RoundRecord.Intent.of(Trigger.DRY_RUN, proposal),
            entries,
            new RoundRecord.End(context.now(), null, null, null),
            null,
            null));
    if (rounds.size() > kept) {
      rounds.remove(0);
    }
    return proposal;
  }

  public List<RoundRecord> last() {
    return List.copyOf(rounds);
  }
}
