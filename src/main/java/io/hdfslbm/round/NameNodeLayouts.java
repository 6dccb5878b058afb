package io.hdfslbm.round;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.FileReads;
import io.hdfslbm.demand.TraceEvidence;
import io.hdfslbm.hdfs.GroupSearch;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.PlanResult;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Asks a NameNode for the layout of the most read files, unless it is known from an earlier round.
 */
final class NameNodeLayouts implements LayoutSource {
  private final NameNodeClient nameNode;
  private final long mostBlocks;
  private final RunContext context;
  private final KeptLayouts ofWindow;
  private final KeptLayouts ofLatest;
  private Nodes lastNodes = new Nodes(List.of());

  NameNodeLayouts(NameNodeClient nameNode, long mostBlocks, RunContext context) {
    this.nameNode = nameNode;
    this.mostBlocks = mostBlocks;
    this.context = context;
    ofWindow = new KeptLayouts(context.get(Settings.INTERVAL));
    ofLatest = new KeptLayouts(context.get(Settings.INTERVAL));
  }

  @Override
  public void forget(PlanResult moves) {
    Set<Long> files =
        moves.all().stream().map(result -> result.move().fileId()).collect(Collectors.toSet());
    ofWindow.forget(files);
    ofLatest.forget(files);
  }

  @Override
  public Cluster latestLayoutOf(Demand latest, Set<Long> cooling) throws IOException {
    Map<String, FileReads> read = byName(latest);
    ofLatest.borrow(ofWindow, read.keySet());
    ofLatest.expire(read, lastNodes, context.now());
    return new Pass(ofLatest, mostBlocks / 10, read, context.stop()::throwIfRequested)
        .over(latest)
        .cluster(cooling);
  }

  private static Map<String, FileReads> byName(Demand demand) {
    Map<String, FileReads> read = new HashMap<>();
    demand.files().stream()
        .filter(file -> file.otherPath() != null)
        .forEach(file -> read.put(requireNonNull(file.otherPath()), file));
    demand.files().forEach(file -> read.put(file.path(), file));
    return read;
  }

  @Override
  public Cluster layoutOf(Demand demand, List<String> more, Set<Long> cooling, AbortCheck abort)
      throws IOException {
    Map<String, FileReads> read = byName(demand);
    ofWindow.expire(read, ofWindow.isEmpty() ? lastNodes : nameNode.nodes().nodes(), context.now());
    Pass pass = new Pass(ofWindow, mostBlocks, read, abort).over(demand);
    if (ofWindow.forgetAllIfOutdated()) {
      pass = new Pass(ofWindow, mostBlocks, read, abort).over(demand);
    }
    pass.addInAnyCase(more);
    if (!demand.traffic().isEmpty()) {
      List<Long> unknown =
          new TraceEvidence(pass.cluster(cooling), demand, List.of()).unknownGroups();
      pass.addInAnyCase(
          unknown.isEmpty()
              ? List.of()
              : new GroupSearch(nameNode, context.progress()).pathsOf(unknown));
    }
    Cluster cluster = pass.cluster(cooling);
    context
        .progress()
        .say(
            Units.format(
                "Located %s on %s.",
                Units.count(cluster.files().size(), "file"),
                Units.count(cluster.nodes().all().size(), "DataNode")));
    return cluster;
  }

  private final class Pass {
    private final KeptLayouts kept;
    private final HottestFiles hottest;
    private final Map<String, FileReads> read;
    private final AbortCheck abort;
    private long lookedUp;

    Pass(KeptLayouts kept, long budget, Map<String, FileReads> read, AbortCheck abort) {
      this.kept = kept;
      hottest = new HottestFiles(budget, kept::forget);
      this.read = read;
      this.abort = abort;
    }

    Pass over(Demand demand) throws IOException {
      add(demand.files().stream().map(FileReads::path).toList());
      add(
          demand.files().stream()
              .filter(file -> kept.fileOf(file.path()).isEmpty())
              .map(FileReads::otherPath)
              .filter(Objects::nonNull)
              .toList());
      return this;
    }

    void addInAnyCase(List<String> paths) throws IOException {
      for (String path : paths) {
        nameNode
            .files()
            .find(path)
            .ifPresent(found -> hottest.offer(found.toFile(), Double.POSITIVE_INFINITY));
      }
    }

    /** Asks for the nodes last, so that they include every holder that a file names. */
    Cluster cluster(Set<Long> cooling) throws IOException {
      Collection<HdfsFile> files =
          hottest.files().stream()
              .collect(
                  Collectors.toMap(
                      HdfsFile::id, file -> file.withCooling(cooling), HdfsFile::alsoKnownAs))
              .values();
      lastNodes = nameNode.nodesWithPaths().nodes();
      return new Cluster(nameNode.blockPool(), lastNodes, files, List.of(), hottest.leftOutUpTo());
    }

    /**
     * A folder at a time, since one listing can stand for many look-ups. The hottest comes first.
     */
    private void add(List<String> paths) throws IOException {
      Map<String, List<String>> unknown =
          paths.stream()
              .filter(path -> !kept.knows(path))
              .sorted(Comparator.comparingDouble(path -> -readsOf(path)))
              .collect(
                  Collectors.groupingBy(
                      HdfsPaths::parent, LinkedHashMap::new, Collectors.toList()));
      paths.forEach(
          path -> kept.fileOf(path).ifPresent(file -> hottest.offer(file, readsOf(path))));
      for (Map.Entry<String, List<String>> folder : unknown.entrySet()) {
        lookUp(
            folder.getKey(),
            folder.getValue().stream().filter(path -> hottest.wants(readsOf(path))).toList());
      }
    }

    private void lookUp(String folder, List<String> paths) throws IOException {
      Set<String> gone = new HashSet<>(paths);
      nameNode
          .files()
          .findIn(
              folder,
              paths.stream().map(HdfsPaths::name).collect(Collectors.toSet()),
              located -> {
                HdfsFile file = located.toFile();
                gone.remove(file.path());
                kept.keep(file.path(), requireNonNull(read.get(file.path())), Optional.of(file));
                hottest.offer(file, readsOf(file.path()));
                lookedUp++;
                context
                    .progress()
                    .tick(
                        () ->
                            Units.format(
                                "Looked up %,d of %s...",
                                lookedUp, Units.count(read.size(), "file")));
                abort.check();
              });
      gone.forEach(path -> kept.keep(path, requireNonNull(read.get(path)), Optional.empty()));
    }

    private double readsOf(String path) {
      return requireNonNull(read.get(path)).series().total();
    }
  }
}
