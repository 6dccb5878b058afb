package io.hdfslbm.demand;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Demand joined to layout: one series for each file, whatever names it was read by.
 *
 * @param files in the order of their paths
 * @param goneFiles names that were read but are not in the cluster
 */
public record Workload(Window window, List<Entry> files, int goneFiles) {
  /** A file and its reads. */
  public record Entry(HdfsFile file, Series series) {}

  public Workload {
    files = List.copyOf(files);
  }

  public static Workload of(Cluster cluster, Demand demand) {
    Map<String, Entry> byPath = new TreeMap<>();
    int gone = 0;
    for (FileReads reads : demand.files()) {
      Optional<HdfsFile> file =
          cluster
              .file(reads.path())
              .or(() -> Optional.ofNullable(reads.otherPath()).flatMap(cluster::file));
      if (file.isPresent()) {
        byPath.merge(
            file.get().path(),
            new Entry(file.get(), reads.series()),
            (a, b) -> new Entry(a.file, a.series.plus(b.series)));
      } else {
        gone++;
      }
    }
    return new Workload(demand.window(), List.copyOf(byPath.values()), gone);
  }

  public long reads() {
    return files.stream().mapToLong(entry -> entry.series.total()).sum();
  }
}
