package io.hdfslbm.round;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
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
  /** Beside a node of the usual speed, a higher one is a figure in some unit, such as MB/s. */
  private static final double MOST_RELATIVE = 10;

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
    Nodes rated =
        nodes.with(
            node ->
                node.with(
                    node.state(),
                    node.namesAmong(names)
                        .map(given::get)
                        .findFirst()
                        .orElse(node.speed() != 1 ? node.speed() : estimate.speedOf(node.id()))));
    if (nodes.all().stream()
        .anyMatch(
            node ->
                !node.isDead()
                    && node.speed() == 1
                    && node.namesAmong(names).findAny().isEmpty())) {
      for (NodeInfo node : rated.all()) {
        if (node.speed() > MOST_RELATIVE && node.namesAmong(names).findAny().isPresent()) {
          throw LbmException.badInput(
              Units.format(
                  "%s is given the speed %.0f, but speeds are relative to 1, which a DataNode with no given speed has.",
                  node, node.speed()),
              "Divide each speed by that of a usual DataNode, or give a speed for every one.");
        }
      }
    }
    return rated;
  }

  /** Throws {@link LbmException} if the admin's file is no good. */
  public static Map<String, Double> given(Settings settings) {
    String file = settings.get(Settings.NODE_SPEEDS);
    return file.equals("auto") || file.equals("equal") ? Map.of() : SpeedFile.read(file);
  }
}
