package io.hdfslbm.demand;

import io.hdfslbm.audit.parse.BlockRead;
import java.util.List;
import java.util.Map;

/**
 * Which files were read, and when.
 *
 * @param files in the order of their paths
 * @param readsLeftOut reads of rarely read files, dropped because there were too many files to keep
 * @param traffic what the DataNodes traced, if their logs were given
 */
public record Demand(
    Window window,
    List<FileReads> files,
    long readsLeftOut,
    Map<BlockRead.Replica, Traffic> traffic) {
  public Demand {
    files = List.copyOf(files);
    traffic = Map.copyOf(traffic);
  }

  public Demand(Window window, List<FileReads> files, long readsLeftOut) {
    this(window, files, readsLeftOut, Map.of());
  }

  public long reads() {
    return files.stream().mapToLong(file -> (long) file.series().total()).sum();
  }

  public long tracedReads() {
    return traffic.values().stream().mapToLong(each -> (long) each.reads().total()).sum();
  }
}
