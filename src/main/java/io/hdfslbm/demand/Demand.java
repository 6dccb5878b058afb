package io.hdfslbm.demand;

import java.util.List;

/**
 * Which files were read, and when.
 *
 * @param files in the order of their paths
 * @param readsLeftOut reads of rarely read files, dropped because there were too many files to keep
 */
public record Demand(Window window, List<FileReads> files, long readsLeftOut) {
  public Demand {
    files = List.copyOf(files);
  }

  public long reads() {
    return files.stream().mapToLong(file -> (long) file.series().total()).sum();
  }
}
