package io.hdfslbm.plan;

import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Window;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A plan as its file has it. Only the moves are sure to be there.
 *
 * @param objective before the moves, or 0 if that is not known
 * @param headline whether readers waited, or empty if the plan does not say
 * @param disks the busiest and the slowest, on nodes that have several
 */
public record SavedPlan(
    List<PlannedMove> moves,
    double objective,
    Optional<Window> window,
    List<Node> nodes,
    List<Node> disks,
    List<FileTotal> files,
    String reason,
    String headline) {
  /** The load of a DataNode, or of a disk, in each part of the window. */
  public record Node(
      String id, String name, double speed, List<Double> before, List<Double> after) {}

  public static SavedPlan of(Proposal proposal) {
    return new SavedPlan(
        proposal.plan().moves(),
        proposal.objective().before(),
        Optional.of(proposal.workload().window()),
        proposal.nodes().stream()
            .map(
                load ->
                    new Node(
                        load.node().id(),
                        load.node().name(),
                        load.node().speed(),
                        load.before().byBucket(),
                        load.after().byBucket()))
            .toList(),
        proposal.disks().listed().stream()
            .map(
                disk ->
                    new Node(
                        disk.volume().id(),
                        disk.name(),
                        disk.volume().speed(),
                        disk.before().byBucket(),
                        disk.after().byBucket()))
            .toList(),
        proposal.hottestFiles(),
        proposal.reason(),
        proposal.headline());
  }

  /** The name of a DataNode, or else its id. With a volume, that of its disk if it is listed. */
  public String nameOf(String node, @Nullable String volume) {
    String name =
        nodes.stream().filter(each -> each.id.equals(node)).map(Node::name).findAny().orElse(node);
    return disks.stream()
        .filter(disk -> disk.id.equals(volume) && disk.name.startsWith(name + " "))
        .map(Node::name)
        .findAny()
        .orElse(name);
  }
}
