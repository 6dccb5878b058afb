package io.hdfslbm.plan;

import io.hdfslbm.demand.Window;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A plan as its file has it. Only the moves are sure to be there.
 *
 * @param objective before the moves, or 0 if that is not known
 */
public record SavedPlan(
    List<PlannedMove> moves,
    double objective,
    Optional<Window> window,
    List<Node> nodes,
    List<FileLoad> files,
    String reason) {
  /** A DataNode's load in each part of the window. */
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
        proposal.hottestFiles(),
        proposal.reason());
  }

  /** The name of a DataNode, or else its id. */
  public UnaryOperator<String> nodeNames() {
    Map<String, String> names = new HashMap<>();
    nodes.forEach(node -> names.put(node.id, node.name));
    return id -> names.getOrDefault(id, id);
  }
}
