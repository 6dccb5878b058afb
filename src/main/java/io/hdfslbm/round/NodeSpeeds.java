package io.hdfslbm.round;

import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SpeedFile;
import io.hdfslbm.config.Settings;
import io.hdfslbm.metrics.SpeedEstimate;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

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
    Set<String> unknown = new TreeSet<>(given.keySet());
    nodes.all().stream().flatMap(NodeInfo::names).forEach(unknown::remove);
    if (!unknown.isEmpty()) {
      progress.warn(
          Units.count(unknown.size(), "name")
              + " in --node-speeds matched no DataNode: "
              + unknown.stream().limit(5).collect(Collectors.joining(", ")));
    }
    return nodes.with(
        node ->
            node.with(
                node.state(),
                node.names()
                    .map(given::get)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(node.speed() != 1 ? node.speed() : estimate.speedOf(node.id()))));
  }

  /** Throws {@link LbmException} if the admin's file is no good. */
  public static Map<String, Double> given(Settings settings) {
    String file = settings.get(Settings.NODE_SPEEDS);
    return file.equals("auto") || file.equals("equal") ? Map.of() : SpeedFile.read(file);
  }
}
