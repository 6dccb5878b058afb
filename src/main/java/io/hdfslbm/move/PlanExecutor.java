package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.state.CoolDown;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.state.ThisProcess;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Carries out a plan under the lock, as one round of the journal. */
public final class PlanExecutor {
  private final Nameservice nameservice;
  private final Journal journal;
  private final CoolDown coolDown;
  private final MovePreconditions preconditions;
  private final StateStore.Lease lock;
  private final List<RoundRecord> history;
  private final RunContext context;

  /**
   * The history is the whole journal, after {@link JournalRecovery} has settled it under this lock.
   */
  public PlanExecutor(
      Nameservice nameservice,
      Journal journal,
      CoolDown coolDown,
      MovePreconditions preconditions,
      StateStore.Lease lock,
      List<RoundRecord> history,
      RunContext context) {
    this.nameservice = nameservice;
    this.journal = journal;
    this.coolDown = coolDown;
    this.preconditions = preconditions;
    this.lock = lock;
    this.history = history;
    this.context = context;
  }

  /**
   * Makes the moves that still hold, and waits for their results. A plan without moves is a round
   * too.
   */
  public PlanResult execute(Proposal proposal) throws IOException {
    PlanResult result =
        execute(
            proposal.plan(), RoundRecord.Intent.of(preconditions.trigger(), proposal), Set.of());
    try {
      if (!proposal.plan().moves().isEmpty()) {
        journal.savePlan(result.round().orElseThrow(), proposal);
      }
    } catch (IOException e) {
      context.progress().warn("the report of this round will lack its heat map", e);
    }
    return result;
  }

  /**
   * The same for a plan that was not made just now. Without moves, it leaves no round.
   *
   * @param undoes the round that it reverses, or 0
   * @param exempt groups that may move though an earlier round left them cooling down
   */
  public PlanResult execute(Plan plan, long undoes, Set<Long> exempt) throws IOException {
    String reason = undoes > 0 ? "it only undid round " + undoes : "the saved plan had no others";
    RoundRecord.Intent intent =
        new RoundRecord.Intent(
            preconditions.trigger(), ThisProcess.name(), undoes, plan.moves().size(), 0, reason);
    return plan.moves().isEmpty() ? PlanResult.NONE : execute(plan, intent, exempt);
  }

  public PlanResult executeQuick(Plan plan) throws IOException {
    return execute(plan, RoundRecord.Intent.ofQuickRound(plan.moves().size()), Set.of());
  }

  /** Repairs, as a round of its own, the groups that lost their spread beside another mover. */
  public void repair(Instant rivalLastSeen) throws IOException {
    Limits limits =
        limits().with(MoveHistory.forRepair(history, context.settings(), context.now()));
    Plan plan =
        new RackRepair(nameservice, limits, context.progress()).plan(history, rivalLastSeen);
    if (!plan.moves().isEmpty()) {
      preconditions.check();
      PlanResult result =
          execute(
              plan,
              RoundRecord.Intent.ofRepair(preconditions.trigger(), plan.moves().size()),
              plan.moves().stream().map(PlannedMove::group).collect(Collectors.toSet()));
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

  private Limits limits() {
    return Limits.from(context.settings())
        .withoutBudget()
        .with(MoveHistory.forMoving(history, context.settings(), context.now()));
  }

  private PlanResult execute(Plan plan, RoundRecord.Intent intent, Set<Long> exempt)
      throws IOException {
    context.stop().heed();
    context.stop().throwIfRequested();
    // A lock lost during a long read of the log must not cost its new holder the connector's file.
    lock.checkHeld();
    coolDown.prune();
    journal.prune(
        context.get(Settings.JOURNAL_ROUNDS),
        round -> MoveHistory.needs(round, context.settings(), context.now()));
    Limits limits = intent.repairs() ? limits().forRepair(true) : limits();
    try (BlockCopier copier = plan.moves().isEmpty() ? null : nameservice.openCopier();
        Journal.Writer writer = journal.begin(intent)) {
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
        MoveStarter starter =
            new MoveStarter(
                nameservice,
                copier,
                lock,
                preconditions,
                coolDown,
                writer,
                limits,
                exempt,
                coolDown.groups(),
                context);
        result = new MoveLoop(plan, starter, nameservice, preconditions, writer, context).run();
      }
      end(writer, result);
      return result.inRound(writer.number());
    }
  }

  private void end(Journal.Writer writer, PlanResult result) {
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
