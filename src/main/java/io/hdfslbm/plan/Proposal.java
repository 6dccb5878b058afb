package io.hdfslbm.plan;

import io.hdfslbm.lbm.Objective;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Workload;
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
}
