package io.hdfslbm.demand;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Demand joined to layout: one series for each file, whatever names it was read by.
 *
 * @param files in the order of their paths
 * @param goneFiles names that were read but are not in the cluster
 * @param readsLeftOut those of the least read files, for which there was no memory
 */
public record Workload(
    Window window, List<FileDemand> files, int goneFiles, long readsLeftOut, DemandBasis basis) {
  public Workload(Window window, List<FileDemand> files) {
    this(window, files, 0, 0, DemandBasis.OPENS);
  }

  public Workload {
    files = List.copyOf(files);
  }

  public static Workload of(Cluster cluster, Demand demand) {
    // Demand is in the order of its paths, so there is little left to sort.
    Map<String, FileDemand.Opens> byPath = new LinkedHashMap<>();
    int gone = 0;
    long leftOut = demand.readsLeftOut();
    for (FileReads reads : demand.files()) {
      Optional<HdfsFile> file =
          cluster
              .file(reads.path())
              .or(() -> Optional.ofNullable(reads.otherPath()).flatMap(cluster::file));
      if (file.isPresent()) {
        byPath.merge(
            file.get().path(),
            new FileDemand.Opens(
                file.get(), reads.series(), ReaderKind.of(file.get(), reads.openedSingly())),
            (a, b) -> new FileDemand.Opens(a.file(), a.series().plus(1, b.series()), a.price()));
      } else if (cluster.mayLeaveOut(reads.series().total())) {
        leftOut += (long) reads.series().total();
      } else {
        gone++;
      }
    }
    Collection<FileDemand> files =
        demand.traffic().isEmpty()
            ? List.copyOf(byPath.values())
            : new TracedDemand(cluster, demand).replacing(byPath);
    return new Workload(
        demand.window(),
        files.stream().sorted(Comparator.comparing(entry -> entry.file().path())).toList(),
        gone,
        leftOut,
        demand.traffic().isEmpty()
            ? DemandBasis.OPENS
            : new DemandBasis(DemandBasis.Source.TRACE, null));
  }

  public long fileCount() {
    return files.stream().filter(entry -> !(entry instanceof FixedLoad)).count();
  }

  /** The opens, and the reads in a client trace. */
  public long reads() {
    return files.stream()
        .filter(entry -> basis.fit() == null || !(entry instanceof FixedLoad))
        .mapToLong(entry -> (long) entry.reads())
        .sum();
  }

  /** The slots that begin at or after this time. There may be none. */
  public Workload since(Instant time) {
    long millis = Math.max(0, Duration.between(window.start(), time).toMillis());
    int first = (int) Math.min(window.slots(), -Math.floorDiv(-millis, window.slot().toMillis()));
    return new Workload(
        new Window(
            window.start().plus(window.slot().multipliedBy(first)),
            window.slot(),
            window.slots() - first),
        files.stream().map(entry -> entry.from(first)).filter(entry -> entry.reads() > 0).toList(),
        goneFiles,
        readsLeftOut,
        basis);
  }

  /** The same reads, with the blocks elsewhere. */
  public Workload withGroups(UnaryOperator<BlockGroup> change) {
    return new Workload(
        window,
        files.stream().map(entry -> entry.on(entry.file().withGroups(change))).toList(),
        goneFiles,
        readsLeftOut,
        basis);
  }

  public Workload plus(List<SteadyLoad> steady) {
    return new Workload(
        window,
        Stream.concat(files.stream(), steady.stream().map(load -> load.over(window))).toList(),
        goneFiles,
        readsLeftOut,
        basis);
  }

  /** With this file last, unless it was read. */
  public Workload including(HdfsFile file) {
    return files.stream().anyMatch(entry -> entry.file().path().equals(file.path()))
        ? this
        : new Workload(
            window,
            Stream.concat(
                    files.stream(),
                    Stream.of(new FileDemand.Opens(file, Series.EMPTY, ReaderKind.SPLIT)))
                .toList(),
            goneFiles,
            readsLeftOut,
            basis);
  }
}
