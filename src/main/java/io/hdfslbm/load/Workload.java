package io.hdfslbm.load;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Maps;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The one model of the load. It starts as a guess from the opens, which each kind of evidence
 * refines in turn. Load belongs to a block, so a move changes only where that block is.
 *
 * @param files one for each file, whatever names it was read by, in the order of their paths
 * @param background the load that belongs to no known file, and so cannot move
 * @param exact by a node's id, the slots for which its reads are known, and are no estimate
 * @param goneFiles names that were read but are not in the cluster
 * @param readsLeftOut those of the least read files, for which there was no memory
 */
public record Workload(
    Window window,
    List<FileLoad> files,
    Map<Queue, Traffic> background,
    Map<String, SlotRange> exact,
    int goneFiles,
    long readsLeftOut,
    LoadBasis basis,
    Cautions cautions) {
  /**
   * What a plan says of its workload. It is small, and may be kept.
   *
   * @param endedFiles those of the files that the plan left out, since their heat has ended
   */
  public record Summary(
      Window window,
      long reads,
      long blockReads,
      int files,
      int endedFiles,
      int goneFiles,
      long readsLeftOut,
      LoadBasis basis,
      boolean isEmpty) {}

  /** From the opens alone. */
  public static Workload ofOpens(
      Window window, List<FileLoad> files, int goneFiles, long readsLeftOut) {
    return new Workload(
        window, files, Map.of(), Map.of(), goneFiles, readsLeftOut, LoadBasis.OPENS, Cautions.NONE);
  }

  public Workload {
    files = List.copyOf(files);
    // Sorted, so that the same input gives the same sums.
    background = ImmutableSortedMap.copyOf(background, Queue.ORDER);
    exact = Map.copyOf(exact);
  }

  public static List<FileLoad> inOrder(Collection<? extends FileLoad> files) {
    return files.stream()
        .map(FileLoad.class::cast)
        .sorted(Comparator.comparing(entry -> entry.file().path()))
        .toList();
  }

  public boolean isEmpty() {
    return files.isEmpty() && background.isEmpty();
  }

  /** The block reads that were traced or counted, and the opens that stand in for the others. */
  public long reads() {
    return files.stream().mapToLong(entry -> Math.round(entry.reads())).sum() + ofNoFile();
  }

  private long blockReads() {
    return files.stream().mapToLong(entry -> Math.round(entry.blockReads())).sum() + ofNoFile();
  }

  private long ofNoFile() {
    return background.entrySet().stream()
        .mapToLong(
            each ->
                Math.round(
                    each.getValue().reads().where(exactOn(each.getKey().node())::has).total()))
        .sum();
  }

  public SlotRange exactOn(String node) {
    return exact.getOrDefault(node, SlotRange.NONE);
  }

  /** By a node's id, the background of all its disks. */
  public Map<String, Traffic> backgroundByNode() {
    Map<String, Traffic> byNode = new HashMap<>();
    background.forEach((queue, each) -> byNode.merge(queue.node(), each, Traffic::plus));
    return byNode;
  }

  public Summary summary(int endedFiles) {
    return new Summary(
        window,
        reads(),
        blockReads(),
        files.size(),
        endedFiles,
        goneFiles,
        readsLeftOut,
        basis,
        isEmpty());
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
        files.stream()
            .map(entry -> entry.with(series -> series.from(first)))
            .filter(entry -> entry.reads() > 0)
            .toList(),
        Maps.transformValues(background, each -> each.from(first)),
        Maps.transformValues(
            exact, span -> new SlotRange(span.first() - first, span.last() - first)),
        goneFiles,
        readsLeftOut,
        basis,
        cautions);
  }

  /** The same reads, with the blocks elsewhere. */
  public Workload withGroups(UnaryOperator<BlockGroup> change) {
    return refined(
        files.stream().map(entry -> entry.on(entry.file().withGroups(change))).toList(),
        Map.of(),
        basis);
  }

  /** With this file last, unless it was read. */
  public Workload including(HdfsFile file) {
    return files.stream().anyMatch(entry -> entry.file().path().equals(file.path()))
        ? this
        : refined(
            Stream.concat(
                    files.stream(),
                    Stream.of(FileLoad.Opens.of(file, Series.EMPTY, ReaderKind.SPLIT)))
                .toList(),
            Map.of(),
            basis);
  }

  /** With other files, and more background. An estimate is not added where the load is known. */
  public Workload refined(
      List<FileLoad> newFiles, Map<String, Traffic> estimated, LoadBasis newBasis) {
    Map<Queue, Traffic> all = new HashMap<>(background);
    estimated.forEach(
        (node, more) ->
            all.merge(new Queue(node, null), more.outside(exactOn(node)), Traffic::plus));
    return new Workload(window, newFiles, all, exact, goneFiles, readsLeftOut, newBasis, cautions);
  }

  public Workload with(Cautions more) {
    return new Workload(
        window, files, background, exact, goneFiles, readsLeftOut, basis, cautions.plus(more));
  }

  public Workload on(LoadBasis other) {
    return refined(files, Map.of(), other);
  }

  public Workload withOnly(Predicate<FileLoad> kept) {
    return refined(files.stream().filter(kept).toList(), Map.of(), basis);
  }

  /**
   * Without the {@linkplain EndedHeat heat that has ended}. A file that then has no reads is left
   * out.
   */
  public Workload withoutEndedHeat() {
    return refined(
        files.stream()
            .map(file -> EndedHeat.removedFrom(file, window))
            .filter(file -> file.reads() > 0)
            .toList(),
        Map.of(),
        basis);
  }

  /**
   * The files that have under a tenth of their reads left in a workload that came from this one.
   */
  public Set<String> filesThatEndedIn(Workload current) {
    Map<String, Double> left =
        current.files.stream()
            .collect(Collectors.toMap(file -> file.file().path(), FileLoad::reads, Double::sum));
    return files.stream()
        .filter(file -> 10 * left.getOrDefault(file.file().path(), 0.0) < file.reads())
        .map(file -> file.file().path())
        .collect(Collectors.toSet());
  }
}
