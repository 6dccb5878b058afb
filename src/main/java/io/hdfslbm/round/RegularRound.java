package io.hdfslbm.round;

import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.survey.ProfilePublisher;
import io.hdfslbm.verdict.RoundMeter;
import java.io.IOException;
import java.util.Optional;

/**
 * A round that plans from the whole window. It holds the lock throughout, so that no other moves
 * blocks between its layout and its moves.
 */
record RegularRound(
    ClusterSurvey survey,
    RoundMeter meter,
    MoveStep mover,
    QuickRound quick,
    ProfilePublisher publisher,
    RunContext context) {
  RoundResult run(LockedRound begun, DemandSource logs) throws IOException {
    begun.preconditions().checkOpenMoves(begun.history());
    survey.awaitTimes(begun.preconditions().duringLongWork());
    Demand demand = demandOrRepair(begun, logs);
    LockedRound round = meter.recordLast(begun.following(logs::renames), Optional.of(() -> demand));
    PlanningInput input = survey.lookUp(demand, round);
    Proposal proposal = plan(input, round);
    Optional<LbmException> hold = hold(round);
    if (hold.isEmpty() && hadToWaitForCounters(round, proposal)) {
      input = survey.lookUp(logs.get(), round);
      proposal = plan(input, round);
    }
    PlanResult result =
        hold.isPresent() ? PlanResult.heldBy(hold.get()) : move(round, demand, input, proposal);
    Optional<String> profile = passOn(input, result);
    return new RoundResult(proposal, result, profile);
  }

  /** A repair does not wait for readers to come back. */
  private Demand demandOrRepair(LockedRound round, DemandSource logs) throws IOException {
    try {
      return logs.get();
    } catch (LbmException unknown) {
      mover.tryToRepair(round);
      throw unknown;
    }
  }

  private Proposal plan(PlanningInput input, LockedRound round) {
    return new Planner(input, context, round.preconditions().duringLongWork()).plan();
  }

  private Optional<LbmException> hold(LockedRound round) throws IOException {
    meter.noteRestarts();
    return round
        .preconditions()
        .holdAfterPlanning()
        .or(() -> meter.holdForVerdict(round.history()));
  }

  private boolean hadToWaitForCounters(LockedRound round, Proposal proposal) {
    return !proposal.plan().moves().isEmpty() && meter.awaitCounters(round.preconditions());
  }

  private PlanResult move(LockedRound round, Demand demand, PlanningInput input, Proposal proposal)
      throws IOException {
    LockedRound measured =
        proposal.plan().moves().isEmpty()
            ? round
            : meter.recordBeforeMoves(round, Optional.of(() -> demand));
    LockedRound reviewed = meter.reviewLast(measured, input);
    return mover.run(reviewed, executor -> executor.execute(proposal));
  }

  /** Tells quick rounds and the placement policy what this round has learnt. */
  private Optional<String> passOn(PlanningInput input, PlanResult result) {
    return publisher.attempt(
        () -> {
          PlanningInput after = input.after(result.done());
          quick.learnFrom(after);
          return publisher.publish(after);
        });
  }
}
