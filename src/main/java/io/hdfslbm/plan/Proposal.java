package io.hdfslbm.plan;

import io.hdfslbm.Units;
import io.hdfslbm.lbm.Objective;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Workload;
import io.hdfslbm.queue.Waiting;
import java.util.List;
import java.util.Optional;

/**
 * A plan, with what it rests on and what it should achieve.
 *
 * @param nodes every DataNode, the hottest first
 * @param reason why the plan has no more moves than it has
 * @param leftAlone the groups that could not move at all, the commonest cause first
 * @param advice sentences on what would let the plan do more
 */
public record Proposal(
    Plan plan,
    String algorithm,
    Workload.Summary workload,
    Objective objective,
    Waiting waiting,
    Waiting waitingAfter,
    List<NodeLoad> nodes,
    DiskLoads disks,
    List<FileTotal> hottestFiles,
    String reason,
    List<LeftAlone> leftAlone,
    Optional<String> advice) {
  /** How many groups one cause keeps from moving. */
  public record LeftAlone(int groups, String reason) {}

  public Proposal {
    nodes = List.copyOf(nodes);
    hottestFiles = List.copyOf(hottestFiles);
    leftAlone = List.copyOf(leftAlone);
  }

  public Goal goal() {
    return plan.goal();
  }

  /** Whether readers wait, and what the moves should make of that. */
  public String headline() {
    if (plan.moves().isEmpty()) {
      return waiting.summary();
    }
    if (waiting.state() == Waiting.Case.UNKNOWN) {
      return waiting.summary() + " So this plan goes by load.";
    }
    return Units.format(
        "%s After %s, the longest wait should be %s, and the mean wait should fall from %s to %s.",
        waiting.summary(),
        Units.count(plan.moves().size(), "move"),
        Waiting.millis(waitingAfter.spots().get(0).waitMillis()),
        Waiting.millis(waiting.meanMillis()),
        Waiting.millis(waitingAfter.meanMillis()));
  }
}
