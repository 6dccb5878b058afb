package io.hdfslbm.journal;

import io.hdfslbm.io.JsonObject;
import io.hdfslbm.plan.DiskLoads;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.plan.Proposal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The load of the busiest node and the busiest disk over the mean, in the window that a round
 * planned from.
 *
 * @param disk 0 if no node has several
 */
public record Busiest(double node, double disk) {
  static @Nullable Busiest of(Proposal proposal) {
    List<NodeLoad> live = proposal.nodes().stream().filter(each -> !each.node().isDead()).toList();
    double mean =
        live.stream().mapToDouble(each -> each.before().mean()).sum()
            / live.stream().mapToDouble(each -> each.node().speed()).sum();
    return mean > 0
        ? new Busiest(
            live.get(0).before().mean() / live.get(0).node().speed() / mean,
            proposal.disks().listed().stream()
                .findFirst()
                .map(DiskLoads.Disk::overMean)
                .orElse(0.0))
        : null;
  }

  static @Nullable Busiest readFrom(JsonObject round) {
    return round.has("busiest")
        ? new Busiest(
            round.object("busiest").number("node"), round.object("busiest").number("disk"))
        : null;
  }
}
