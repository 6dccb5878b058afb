package io.hdfslbm.round;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SpeedFile;
import io.hdfslbm.config.Settings;
import io.hdfslbm.metrics.SpeedEstimate;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Gives each node its speed: from the admin's file, or else from the snapshot, or else the
 * estimate.
 */
public final class NodeSpeeds {
  private NodeSpeeds() {}

  /** Reads the admin's file afresh, and throws {@link LbmException} if it is no good. */
  public static Nodes of(
      Nodes nodes, SpeedEstimate estimate, Settings settings, Progress progress) {
    if (settings.get(Settings.NODE_SPEEDS).equals("equal")) {
      return nodes.with(node -> node.with(node.state(), 1));
    }
    Map<String, Double> given = given(settings);
    NavigableSet<String> names = new TreeSet<>(given.keySet());
    nodes.warnOfUnknown(names, "--node-speeds", progress);
    return nodes.with(
        node ->
            node.with(
                node.state(),
                node.namesAmong(names)
                    .map(given::get)
                    .findFirst()
                    .orElse(node.speed() != 1 ? node.speed() : estimate.speedOf(node.id()))));
  }

  /** Throws {@link LbmException} if the admin's file is no good. */
  public static Map<String, Double> given(Settings settings) {
    String file = settings.get(Settings.NODE_SPEEDS);
    return file.equals("auto") || file.equals("equal") ? Map.of() : SpeedFile.read(file);
  }
}
