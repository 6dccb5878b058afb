package io.hdfslbm.evidence;

import com.google.common.collect.Collections2;
import com.google.common.collect.Sets;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SpeedFile;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.SpeedEstimate;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Gives each node and each disk its speed: from the admin's file, or else from the snapshot, or
 * else the estimate.
 */
public final class NodeSpeeds {
  /** Beside a node of the usual speed, a higher one is a figure in some unit, such as MB/s. */
  private static final double MOST_RELATIVE = 10;

  private NodeSpeeds() {}

  /** Reads the admin's file afresh, and throws {@link LbmException} if it is no good. */
  public static Nodes of(Nodes nodes, SpeedEstimate estimate, RunContext context) {
    Settings settings = context.settings();
    if (settings.get(Keys.NODE_SPEEDS).equals("equal")) {
      return nodes.with(
          node -> node.with(node.state(), 1).withEachVolume(volume -> volume.withSpeed(1)));
    }
    Map<String, Double> given = given(settings);
    NavigableSet<String> names =
        new TreeSet<>(Sets.filter(given.keySet(), name -> !name.contains(" ")));
    NavigableSet<String> hosts =
        new TreeSet<>(Collections2.transform(given.keySet(), name -> name.replaceFirst(" .*", "")));
    NavigableSet<String> notOfDisks = new TreeSet<>(given.keySet());
    nodes
        .all()
        .forEach(
            node ->
                node.volumes()
                    .forEach(volume -> namesOf(node, volume, hosts).forEach(notOfDisks::remove)));
    nodes.warnOfUnknown(notOfDisks, "--node-speeds", context.progress());
    Nodes rated =
        estimated(nodes, estimate, context.now())
            .with(
                node ->
                    node.with(
                            node.state(),
                            firstOf(node.namesAmong(names), given).orElse(node.speed()))
                        .withEachVolume(
                            volume ->
                                volume.withSpeed(
                                    firstOf(namesOf(node, volume, hosts), given)
                                        .orElse(volume.speed()))));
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

  /** A speed that is not 1 already stands. */
  private static Nodes estimated(Nodes nodes, SpeedEstimate estimate, Instant now) {
    return nodes.with(
        node ->
            node.with(
                    node.state(),
                    node.speed() != 1 ? node.speed() : estimate.speedOf(node.id(), now))
                .withEachVolume(
                    volume ->
                        volume.speed() != 1
                            ? volume
                            : volume.withSpeed(estimate.speedOfDisk(volume.id(), now))));
  }

  private static Stream<String> namesOf(NodeInfo node, Volume volume, NavigableSet<String> hosts) {
    if (hosts.isEmpty()) {
      return Stream.empty();
    }
    return Stream.concat(
            node.namesAmong(hosts)
                .flatMap(
                    host ->
                        Stream.of(volume.id(), volume.path())
                            .filter(Objects::nonNull)
                            .map(disk -> host + " " + disk)),
            Stream.of(volume.id()))
        .map(name -> name.toLowerCase(Locale.ROOT).replaceFirst("/+$", ""));
  }

  private static Optional<Double> firstOf(Stream<String> names, Map<String, Double> given) {
    return names.map(given::get).filter(Objects::nonNull).findFirst();
  }

  /** Throws {@link LbmException} if the admin's file is no good. */
  public static Map<String, Double> given(Settings settings) {
    String file = settings.get(Keys.NODE_SPEEDS);
    return file.equals("auto") || file.equals("equal") ? Map.of() : SpeedFile.read(file);
  }
}
