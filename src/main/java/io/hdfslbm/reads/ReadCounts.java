package io.hdfslbm.reads;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** How often a file was read, by any of its names or in a client trace. */
public final class ReadCounts {
  private final Map<String, Double> byName = new HashMap<>();
  private final Map<Long, Double> byGroup;

  /** The files in {@code vital} count as read more than any other. */
  public ReadCounts(Demand demand, List<String> vital) {
    for (FileReads file : demand.files()) {
      byName.merge(file.path(), file.series().total(), Double::sum);
      if (file.otherPath() != null) {
        byName.merge(file.otherPath(), file.series().total(), Double::sum);
      }
    }
    vital.forEach(path -> byName.put(path, Double.POSITIVE_INFINITY));
    byGroup = demand.readsByGroup(null);
  }

  public double of(HdfsFile file) {
    return Stream.concat(
                Stream.of(file.path(), HdfsPaths.ofInode(file.id())), file.aliases().stream())
            .mapToDouble(name -> byName.getOrDefault(name, 0.0))
            .sum()
        + file.groups().stream().mapToDouble(group -> byGroup.getOrDefault(group.id(), 0.0)).sum();
  }
}
