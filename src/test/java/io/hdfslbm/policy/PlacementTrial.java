package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;

import com.google.common.collect.Maps;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.BlockType;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;

/**
 * One life of a cluster, with stock HDFS or with our policy. The real policies place the files, and
 * the real planner makes the profile. A file's load is 1, unless a case says otherwise.
 */
final class PlacementTrial {
  /** The node of each index, for each file. */
  record Files(List<int[]> groups) {}

  final Topology topology;
  final double[] speeds;

  /** Whether the profile lacks the fields that the first release did not write. */
  boolean firstRelease;

  private final EcPolicy layout;
  private final boolean ours;
  private final Path profileFile;
  private final List<FileLoad> profiled = new ArrayList<>();
  private final double[] loads;
  private BlockPlacementPolicy policy;
  private int placed;

  PlacementTrial(Topology topology, EcPolicy layout, boolean ours, Path profileFile) {
    this.topology = topology;
    this.layout = layout;
    this.ours = ours;
    this.profileFile = profileFile;
    loads = new double[topology.storages.size()];
    speeds = new double[loads.length];
    Arrays.fill(speeds, 1);
    policy = topology.stock();
  }

  /** As a columnar engine reads a file of four cells, whose last has the footer. */
  double[] footerLast() {
    return switch (layout.dataUnits()) {
      case 2 -> new double[] {0.23, 0.77};
      case 3 -> new double[] {0.13, 0.13, 0.74};
      default -> new double[] {0.10, 0.13, 0.13, 0.64};
    };
  }

  /** Writes one partition of a table, under the names that Spark gives its files at first. */
  Files write(String partition, int files) {
    return new Files(IntStream.range(0, files).mapToObj(i -> place(partition, i)).toList());
  }

  int[] place(String partition, int task) {
    placed++;
    String path = "/table/_temporary/0/_temporary/attempt_" + task + "/" + partition + "/part-0";
    return Topology.place(policy, path, layout.width(), null).stream()
        .mapToInt(topology::numberOf)
        .toArray();
  }

  int placed() {
    return placed;
  }

  /** The node that gets a group's lost block. */
  int rebuild(int[] survivors) {
    return topology.numberOf(
        Topology.mend(policy, Arrays.stream(survivors).mapToObj(topology.storages::get).toList()));
  }

  /** The profile will show these files of the table, read in this way. */
  void showInProfile(Files files, double[] shares) {
    files.groups().forEach(nodes -> show("/table/day=1", layout, shares, nodes));
  }

  /** The profile will show this load on a node, from a file that is not erasure-coded. */
  void showInProfile(int node, double load) {
    show("/other", EcPolicy.REPLICATION, new double[] {load}, node);
  }

  private void show(String folder, EcPolicy policy, double[] shares, int... nodes) {
    int number = profiled.size();
    double[] costs = Arrays.copyOf(shares, policy.dataUnits());
    Arrays.setAll(costs, index -> costs[index] * MIB);
    profiled.add(
        FileLoad.Opens.of(
            Clusters.file(
                folder + "/part-" + number,
                Clusters.group(number, policy, policy.dataUnits() * MIB, nodes)),
            Series.of(1),
            (file, group, cost) -> costs));
  }

  /** From here on, our arm uses our policy, with a profile if anything was shown. */
  void install() throws IOException {
    if (ours) {
      policy =
          profiled.isEmpty()
              ? topology.ours(BlockType.STRIPED)
              : topology.oursWith(profileFile, profile());
    }
  }

  private LoadProfile profile() {
    Map<String, Double> speedById = new HashMap<>();
    IntStream.range(0, speeds.length).forEach(i -> speedById.put(Clusters.id(i), speeds[i]));
    LoadProfile profile =
        Planning.with(Settings.defaults(), Clock.systemUTC())
            .input(
                Nodes.of(Clusters.nodes(speeds.length, 1))
                    .with(node -> node.with(node.state(), speedById.get(node.id()))),
                Workload.ofOpens(
                    new Window(Instant.EPOCH, Duration.ofSeconds(1), 1), profiled, 0, 0))
            .profile();
    return firstRelease
        ? new LoadProfile(
            profile.buckets(),
            profile.nodes(),
            Maps.transformValues(
                profile.folders(),
                each -> new LoadProfile.Folder(each.byBucket(), each.byIndex(), 0)),
            new int[0],
            Collections.emptyMap())
        : profile;
  }

  /** Adds to the load that the trial is judged by. */
  void read(Files files, double[] shares, double heat) {
    for (int[] nodes : files.groups()) {
      for (int index = 0; index < shares.length; index++) {
        loads[nodes[index]] += heat * shares[index];
      }
    }
  }

  void load(int node, double load) {
    loads[node] += load;
  }

  /** The highest load over speed. The next call counts afresh. */
  double hottest() {
    double hottest =
        IntStream.range(0, loads.length).mapToDouble(i -> loads[i] / speeds[i]).max().orElseThrow();
    Arrays.fill(loads, 0);
    return hottest;
  }
}
