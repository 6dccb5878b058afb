package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.Lock;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.rule.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.util.stream.Stream;

/** Carries out plans. It holds the lock from when it is opened until it is closed. */
public final class Mover implements Closeable {
  /** What every execution works with. */
  record Context(
      NameNode nameNode,
      Lock lock,
      Settings settings,
      Limits limits,
      Clock clock,
      Progress progress) {}

  private final Context context;

  private Mover(Context context) {
    this.context = context;
  }

  /**
   * Takes the lock.
   *
   * @throws LbmException if it is held, or the cluster is in no state for moves
   */
  public static Mover open(NameNode nameNode, Settings settings, Clock clock, Progress progress)
      throws IOException {
    Limits limits = Limits.from(settings).withoutBudget();
    nameNode.checkSafeToMove();
    return new Mover(new Context(nameNode, nameNode.lock(), settings, limits, clock, progress));
  }

  /**
   * Makes the moves that still hold, and waits for their outcomes.
   *
   * @throws LbmException if the plan is for another cluster
   */
  public Outcomes apply(Plan plan) throws IOException {
    NameNode nameNode = context.nameNode();
    checkIsFor(nameNode, plan);
    nameNode.coolDown().prune();
    if (plan.moves().isEmpty()) {
      return Outcomes.NONE;
    }
    // A lock lost during a long read of the log must not cost its new holder the connector's file.
    context.lock().checkHeld();
    context
        .progress()
        .say(
            "Moving "
                + Units.count(plan.moves().size(), "block")
                + " ("
                + Units.bytes(plan.bytes())
                + ")...");
    try (Transfers transfers = new Transfers(nameNode)) {
      return new Execution(context, transfers, plan).run();
    }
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

  @Override
  public void close() {
    context.lock().close();
  }
}
