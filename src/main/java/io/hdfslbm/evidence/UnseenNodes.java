package io.hdfslbm.evidence;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Where neither the plugin nor counters show a node, it would look idle beside the others. It is
 * taken to have the load that no open shows on it later, or else on the mean node with the plugin.
 */
final class UnseenNodes {
  private UnseenNodes() {}

  static Workload assumeLoad(Workload workload, Nodes nodes, Served served, ReadCost cost) {
    if (!workload.basis().source().isComplete()) {
      return workload;
    }
    Window window = workload.window();
    Map<String, SlotRange> exact = workload.exact();
    Set<String> seen =
        new HashSet<>(Sets.difference(workload.backgroundByNode().keySet(), exact.keySet()));
    seen.addAll(Maps.filterValues(exact, span -> span.has(0)).keySet());
    served
        .within(window.start(), window.end(), 0.25)
        .byNode()
        .forEach(each -> seen.add(each.node()));
    List<String> unseen =
        nodes.all().stream()
            .map(NodeInfo::id)
            .filter(id -> nodes.isAlive(id) && !seen.contains(id))
            .toList();
    if (unseen.isEmpty()) {
      return workload;
    }
    EarlierEvidence steady = EarlierEvidence.of(workload, nodes, cost);
    Traffic usual = steady.meanOf(exact, window);
    Map<String, Traffic> assumed =
        Maps.toMap(
            unseen,
            node ->
                exact.containsKey(node)
                    ? steady.meanOf(Map.of(node, workload.exactOn(node)), window)
                    : usual);
    return workload.refined(
        workload.files(),
        Maps.filterValues(assumed, each -> each.reads().total() > 0),
        workload.basis());
  }
}
