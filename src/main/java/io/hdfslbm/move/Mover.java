package io.hdfslbm.move;

import com.google.common.collect.Sets;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.Lock;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.hdfs.ThisProcess;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.rule.Limits;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Carries out plans under the lock, and keeps the journal. One serves one round. */
public final class Mover {
  private final Job job;
  private final Lock lock;

  private final Brakes brakes;
  private final Limits limits;
  private final List<RoundRecord> history;

  /**
   * Settles what earlier rounds left open.
   *
   * @throws LbmException if no move may start now
   */
  public Mover(Job job, Lock lock, Brakes brakes) throws IOException {
    this.job = job;
    this.lock = lock;
    this.brakes = brakes;
    job.nameNode().checkSafeToMove();
    lock.checkHeld();
    history = new Settlement(job, lock).settle();
    limits =
        Limits.from(job.settings())
            .withoutBudget()
            .with(Hindsight.forMoving(history, job.settings(), job.clock().instant()));
    brakes.checkCluster();
    brakes.checkOpen(history);
  }

  public Brakes brakes() {
    return brakes;
  }

  /** The earlier rounds, oldest first. */
  public List<RoundRecord> history() {
    return history;
  }

  /** Journals one of the earlier rounds again, now with its review. */
  public void amend(RoundRecord reviewed) throws IOException {
    job.journal().rewrite(reviewed, lock);
  }

  /**
   * Makes the moves of a saved plan that still hold, and waits for their outcomes.
   *
   * @throws LbmException if the plan is for another cluster
   */
  public Outcomes apply(Plan plan) throws IOException {
    checkIsFor(job.nameNode(), plan);
    return plan.moves().isEmpty()
        ? Outcomes.NONE
        : carryOut(plan, intent(plan, 0, 0, "the saved plan had no others"), Set.of());
  }

  /** The same for a plan just made. It is a round in the journal even if it has no moves. */
  public Outcomes apply(Proposal proposal) throws IOException {
    Plan plan = proposal.plan();
    Outcomes outcomes =
        carryOut(plan, intent(plan, 0, proposal.objective().before(), proposal.reason()), Set.of());
    try {
      if (!plan.moves().isEmpty()) {
        job.journal().savePlan(outcomes.round().orElseThrow(), proposal);
      }
    } catch (IOException e) {
      job.progress()
          .warn("the report of this round will lack its heat map: " + LbmException.gist(e) + ".");
    }
    return outcomes;
  }

  public Outcomes apply(Undo undo) throws IOException {
    Plan plan = undo.plan();
    return carryOut(
        plan,
        intent(plan, undo.round(), 0, "it only undid round " + undo.round()),
        undo.exemptFromCoolDown());
  }

  private RoundRecord.Intent intent(Plan plan, long undoes, double objective, String reason) {
    return new RoundRecord.Intent(
        brakes.trigger(), ThisProcess.name(), undoes, plan.moves().size(), objective, reason);
  }

  private Outcomes carryOut(Plan plan, RoundRecord.Intent intent, Set<Long> exempt)
      throws IOException {
    job.stop().heed();
    job.stop().throwIfRequested();
    // A lock lost during a long read of the log must not cost its new holder the connector's file.
    lock.checkHeld();
    tidy();
    try (Transfers transfers = plan.moves().isEmpty() ? null : new Transfers(job.nameNode());
        Journal.Writer journal = job.journal().begin(intent)) {
      Outcomes outcomes = Outcomes.NONE;
      if (transfers != null) {
        job.progress()
            .say(
                "Moving "
                    + Units.count(plan.moves().size(), "block")
                    + " ("
                    + Units.bytes(plan.bytes())
                    + ") in round "
                    + journal.number()
                    + "...");
        Set<Long> cooling = Sets.difference(job.nameNode().coolDown().groups(), exempt);
        outcomes =
            new Execution(
                    job,
                    new Execution.Means(lock, brakes, limits, cooling, exempt, transfers, journal),
                    plan)
                .run();
      }
      end(journal, outcomes);
      return outcomes.inRound(journal.number());
    }
  }

  private void end(Journal.Writer journal, Outcomes outcomes) {
    try {
      journal.end(
          new RoundRecord.End(
              job.clock().instant(), outcomes.halt().map(LbmException::problem).orElse(null)));
    } catch (IOException e) {
      job.progress()
          .warn(
              "the next round will settle this one, whose journal could not be closed: "
                  + LbmException.gist(e)
                  + ".");
    }
  }

  private void tidy() throws IOException {
    job.nameNode().coolDown().prune();
    Instant now = job.clock().instant();
    job.journal()
        .prune(
            job.settings().get(Settings.JOURNAL_ROUNDS),
            round -> Hindsight.needs(round, job.settings(), now));
  }

  private static void checkIsFor(NameNode nameNode, Plan plan) throws IOException {
    String remedy = "Point -fs at the cluster that it was made for, or make a new plan.";
    String foreign = "The plan is for another cluster than " + nameNode.uri() + ": ";
    if (plan.blockPool() != null) {
      if (!plan.blockPool().equals(nameNode.blockPool())) {
        throw LbmException.badInput(
            foreign
                + "its block pool is "
                + plan.blockPool()
                + ", not "
                + nameNode.blockPool()
                + ".",
            remedy);
      }
    } else if (!plan.moves().isEmpty()) {
      Nodes nodes = nameNode.nodes().nodes();
      if (plan.moves().stream()
          .flatMap(move -> Stream.of(move.from(), move.to()))
          .allMatch(id -> nodes.find(id).isEmpty())) {
        throw LbmException.badInput(foreign + "it names none of this one's DataNodes.", remedy);
      }
    }
  }
}
