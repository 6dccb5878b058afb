package io.hdfslbm.evidence;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Collections2;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SpeedFile;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.SpeedEstimate;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Gives each node and each disk its speed: from the admin's file, or else from the snapshot, or
 * else the estimate.
 */
public final class NodeSpeeds {
  /**
   * Beside a node or a disk of the usual speed, a higher one is a figure in some unit, such as
   * MB/s.
   */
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
    NavigableSet<String> hosts =
        new TreeSet<>(Collections2.transform(given.keySet(), name -> name.replaceFirst(" .*", "")));
    Function<NodeInfo, List<String>> ofNode =
        node -> node.namesAmong(hosts).filter(given::containsKey).toList();
    BiFunction<NodeInfo, Volume, List<String>> ofDisk =
        (node, volume) -> namesOf(node, volume, hosts).filter(given::containsKey).toList();
    List<NodeInfo> live = nodes.all().stream().filter(node -> !node.isDead()).toList();
    checkRelative(
        live.stream().map(node -> new Rated(node.speed(), ofNode.apply(node))).toList(),
        given,
        "DataNode");
    checkRelative(
        live.stream()
            .flatMap(
                node ->
                    node.volumes().stream()
                        .map(volume -> new Rated(volume.speed(), ofDisk.apply(node, volume))))
            .toList(),
        given,
        "disk");
    NavigableSet<String> unmatched = new TreeSet<>(given.keySet());
    for (NodeInfo node : nodes.all()) {
      ofNode.apply(node).forEach(unmatched::remove);
      node.volumes().forEach(volume -> ofDisk.apply(node, volume).forEach(unmatched::remove));
    }
    warnOf(unmatched, nodes, hosts, context.progress());
    return estimated(nodes, estimate, context.now())
        .with(
            node ->
                node.with(node.state(), firstOf(ofNode.apply(node), given).orElse(node.speed()))
                    .withEachVolume(
                        volume ->
                            volume.withSpeed(
                                firstOf(ofDisk.apply(node, volume), given)
                                    .orElse(volume.speed()))));
  }

  /** A node or a disk, with its speed so far and its names in the admin's file. */
  private record Rated(double speed, List<String> names) {}

  private static void checkRelative(List<Rated> all, Map<String, Double> given, String kind) {
    if (all.stream().anyMatch(each -> each.speed == 1 && each.names.isEmpty())) {
      for (String name : all.stream().flatMap(each -> each.names.stream()).toList()) {
        double speed = requireNonNull(given.get(name));
        if (speed > MOST_RELATIVE) {
          throw LbmException.badInput(
              Units.format(
                  "%s is given the speed %.0f, but speeds are relative to 1, which a %s with no given speed has.",
                  name, speed, kind),
              Units.format(
                  "Divide each speed by that of a usual %s, or give a speed for every one.", kind));
        }
      }
    }
  }

  /** Only a warning, since a disk that is replaced must not stop the daemon. */
  private static void warnOf(
      NavigableSet<String> unmatched, Nodes nodes, NavigableSet<String> hosts, Progress progress) {
    for (NodeInfo node : nodes.all()) {
      for (String host : node.namesAmong(hosts).toList()) {
        Set<String> disks = unmatched.subSet(host + " ", host + "!");
        List<String> own =
            node.volumes().stream()
                .map(volume -> Objects.requireNonNullElse(volume.path(), volume.id()))
                .toList();
        disks.forEach(
            name ->
                progress.warn(
                    Units.format(
                        "--node-speeds names %s, but %s has no such folder. %s",
                        name.substring(host.length() + 1),
                        node,
                        own.isEmpty()
                            ? "Its disks are not known."
                            : "It has " + String.join(", ", own) + ".")));
        disks.clear();
      }
    }
    Nodes.warnOfUnmatched(unmatched, "--node-speeds", progress);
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

  /**
   * The most exact first. A folder above the disk's, such as its mount point, stands for it too.
   */
  private static Stream<String> namesOf(NodeInfo node, Volume volume, NavigableSet<String> hosts) {
    if (hosts.isEmpty()) {
      return Stream.empty();
    }
    List<String> own =
        Stream.concat(
                Stream.of(volume.id()),
                Stream.iterate(
                    HdfsPaths.normalize(Objects.requireNonNullElse(volume.path(), "/")),
                    folder -> folder.length() > 1,
                    HdfsPaths::parent))
            .toList();
    return Stream.concat(
            Stream.of(volume.id()),
            own.stream().flatMap(disk -> node.namesAmong(hosts).map(host -> host + " " + disk)))
        .map(name -> name.toLowerCase(Locale.ROOT));
  }

  private static Optional<Double> firstOf(List<String> names, Map<String, Double> given) {
    return names.stream().findFirst().map(given::get);
  }

  /** Throws {@link LbmException} if the admin's file is no good. */
  public static Map<String, Double> given(Settings settings) {
    String file = settings.get(Keys.NODE_SPEEDS);
    return file.equals("auto") || file.equals("equal") ? Map.of() : SpeedFile.read(file);
  }
}
