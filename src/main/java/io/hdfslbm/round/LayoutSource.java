package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.FileReads;
import io.hdfslbm.demand.TracedDemand;
import io.hdfslbm.hdfs.LayoutBuilder;
import io.hdfslbm.hdfs.NameNodeClient;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Finds the files that were read, and the DataNodes. */
@FunctionalInterface
public interface LayoutSource {
  /**
   * Looks the layout up.
   *
   * @param more paths to find too, read or not
   * @param cooling the ids of the groups that are cooling down
   */
  Cluster layoutOf(Demand demand, List<String> more, Set<Long> cooling, AbortCheck abort)
      throws IOException;

  static LayoutSource of(NameNodeClient nameNode, Progress progress) {
    return (demand, more, cooling, abort) -> {
      LayoutBuilder layout = new LayoutBuilder(nameNode, cooling, progress, abort);
      layout.add(more);
      layout.add(demand.files().stream().map(FileReads::path).toList());
      layout.add(
          demand.files().stream()
              .filter(file -> !layout.has(file.path()))
              .map(FileReads::otherPath)
              .filter(Objects::nonNull)
              .toList());
      if (!demand.traffic().isEmpty()) {
        layout.addFilesOf(new TracedDemand(layout.cluster(), demand).unknownGroups());
      }
      Cluster cluster = layout.cluster();
      progress.say(
          Units.format(
              "Located %s on %s.",
              Units.count(cluster.files().size(), "file"),
              Units.count(cluster.nodes().all().size(), "DataNode")));
      return cluster;
    };
  }
}
