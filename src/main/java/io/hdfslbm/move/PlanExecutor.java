package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.JournalWriter;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.UndoPlan;
import io.hdfslbm.plan.Goal;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.sampling.CounterSource;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Carries out a plan under the lock, as one round of the journal. */
public final class PlanExecutor {
  private final LockedRound round;
  private final CounterSource counters;
  private final RunContext context;

  /** The counters set the pace of the copies. */
  public PlanExecutor(LockedRound round, CounterSource counters) {
    this.round = round;
    this.counters = counters;
    context = round.context();
  }

  /**
   * Makes the moves that still hold, and waits for their results. A plan without moves is a round
   * too.
   */
  public PlanResult execute(Proposal proposal) throws IOException {
    PlanResult result =
        execute(
            proposal.plan(),
            RoundRecord.Intent.of(round.preconditions().trigger(), proposal),
            sparedTheCoolDown(proposal.plan()),
            // A queue in a window of a day is taken to come back the next day.
            proposal.goal() == Goal.WAITING && !proposal.workload().window().spansADay());
    try {
      if (!proposal.plan().moves().isEmpty()) {
        round.journal().savePlan(result.round().orElseThrow(), proposal);
      }
    } catch (IOException e) {
      context.progress().warn("the report of this round will lack its heat map", e);
    }
    return result;
  }

  /** The same for a plan that was not made just now. Without moves, it leaves no round. */
  public PlanResult apply(Plan plan) throws IOException {
    return executeSaved(plan, 0, sparedTheCoolDown(plan));
  }

  public PlanResult undo(UndoPlan undo) throws IOException {
    return executeSaved(undo.plan(), undo.round(), undo.exemptFromCoolDown());
  }

  public PlanResult executeQuick(Plan plan) throws IOException {
    return execute(
        plan,
        RoundRecord.Intent.ofQuickRound(plan.moves().size()),
        Set.of(),
        plan.goal() == Goal.WAITING);
  }

  /** Repairs, as a round of its own, the groups that lost their spread beside another mover. */
  public void repair() throws IOException {
    Limits limits =
        limits().with(MoveHistory.forRepair(round.history(), context.settings(), context.now()));
    Plan plan =
        new RackRepair(round.cluster(), limits)
            .plan(round.history(), round.nameservice().rivalLastSeen());
    if (!plan.moves().isEmpty()) {
      round.preconditions().check();
      PlanResult result =
          execute(
              plan,
              RoundRecord.Intent.ofRepair(round.preconditions().trigger(), plan.moves().size()),
              plan.moves().stream().map(PlannedMove::group).collect(Collectors.toSet()),
              false);
      context
          .progress()
          .warn(
              Units.format(
                  "%s lost their spread over racks beside another mover. Round %d repaired %,d.",
                  Units.count(plan.moves().size(), "block group"),
                  result.round().orElseThrow(),
                  result.done().size()));
    }
  }

  private PlanResult executeSaved(Plan plan, long undoes, Set<Long> exempt) throws IOException {
    RoundRecord.Intent intent =
        RoundRecord.Intent.ofSavedPlan(
            round.preconditions().trigger(), undoes, plan.moves().size());
    return plan.moves().isEmpty() ? PlanResult.NONE : execute(plan, intent, exempt, false);
  }

  /** The groups that are cooling down, and that this plan may move all the same. */
  private Set<Long> sparedTheCoolDown(Plan plan) throws IOException {
    return round.cluster().liftsCoolDown(plan.goal())
        ? round.cluster().coolDown().groups()
        : Set.of();
  }

  private Limits limits() {
    return Limits.from(context.settings())
        .withoutBudget()
        .with(MoveHistory.forMoving(round.history(), context.settings(), context.now()));
  }

  private PlanResult execute(
      Plan plan, RoundRecord.Intent intent, Set<Long> exempt, boolean endsWithTheQueue)
      throws IOException {
    context.stop().heed();
    context.stop().throwIfRequested();
    // A lock lost during a long read of the log must not cost its new holder the connector's file.
    round.lock().checkHeld();
    round.cluster().coolDown().prune();
    round
        .journal()
        .prune(
            context.get(Keys.JOURNAL_ROUNDS),
            earlier -> MoveHistory.needs(earlier, context.settings(), context.now()));
    Limits limits = intent.repairs() ? limits().forRepair(true) : limits();
    // Only the counters are set against the number of disks.
    Nodes nodes =
        plan.moves().isEmpty() || counters.known().samples().isEmpty()
            ? Nodes.of(List.of())
            : round.nameservice().nodes();
    try (BlockCopier copier = plan.moves().isEmpty() ? null : round.nameservice().openCopier();
        JournalWriter writer = round.journal().begin(intent)) {
      PlanResult result = PlanResult.NONE;
      if (copier != null) {
        context
            .progress()
            .say(
                Units.format(
                    "Moving %s (%s) in round %d...",
                    Units.count(plan.moves().size(), "block"),
                    Units.bytes(plan.bytes()),
                    writer.number()));
        MoveStarter starter = new MoveStarter(round, copier, writer, limits, exempt);
        QueueWatch watch = new QueueWatch(plan.moves(), nodes, counters, context);
        result = new MoveLoop(round, plan, starter, writer, watch).run(endsWithTheQueue);
      }
      end(writer, result);
      return result.inRound(writer.number());
    }
  }

  private void end(JournalWriter writer, PlanResult result) {
    try {
      writer.end(
          RoundRecord.End.now(result.halt().map(LbmException::problem).orElse(null), context));
    } catch (IOException e) {
      context
          .progress()
          .warn("the next round will settle this one, whose journal could not be closed", e);
    }
  }
}
