package io.hdfslbm.demand;

import com.google.common.collect.Iterables;
import io.hdfslbm.audit.parse.BlockRead;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Which files were read, and when.
 *
 * @param files in the order of their paths
 * @param readsLeftOut reads of rarely read files, dropped because there were too many files to keep
 * @param traffic what the DataNodes traced, if their logs were given
 * @param ofOthers the reads that the user filters leave out, in the same order
 */
public record Demand(
    Window window,
    List<FileReads> files,
    long readsLeftOut,
    Map<BlockRead.Replica, Traffic> traffic,
    List<FileReads> ofOthers) {
  public Demand {
    ofOthers = List.copyOf(ofOthers);
    files = List.copyOf(files);
    traffic = Map.copyOf(traffic);
  }

  public Demand(Window window, List<FileReads> files, long readsLeftOut) {
    this(window, files, readsLeftOut, Map.of());
  }

  public Demand(
      Window window,
      List<FileReads> files,
      long readsLeftOut,
      Map<BlockRead.Replica, Traffic> traffic) {
    this(window, files, readsLeftOut, traffic, List.of());
  }

  /** As if there were no user filters. */
  public Demand ofEveryone() {
    if (ofOthers.isEmpty()) {
      return this;
    }
    Map<String, FileReads> all = new TreeMap<>();
    for (FileReads file : Iterables.concat(files, ofOthers)) {
      all.merge(
          file.path(),
          file,
          (a, b) ->
              new FileReads(
                  a.path(),
                  a.otherPath(),
                  a.series().plus(1, b.series()),
                  (a.series().total() >= b.series().total() ? a : b).openedSingly(),
                  31 * a.generation() + b.generation()));
    }
    return new Demand(window, List.copyOf(all.values()), readsLeftOut, traffic);
  }

  public long reads() {
    return files.stream().mapToLong(file -> (long) file.series().total()).sum();
  }

  public long tracedReads() {
    return traffic.values().stream().mapToLong(each -> (long) each.reads().total()).sum();
  }
}
