package io.hdfslbm.layout;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.Series;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.state.StateFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks a NameNode for the layout of the most read files, unless it is known from an earlier round.
 */
public final class NameNodeLayouts implements LayoutSource {
  private static final int GROUPS_OF_A_ROUND = 1000;

  /** What one call of fsck answers. */
  private static final int GROUPS_OF_QUICK_ROUND = 50;

  private final NameNodeClient nameNode;
  private final long mostBlocks;
  private final RunContext context;
  private final KeptLayouts ofWindow;
  private final KeptLayouts ofLatest;

  /** Null until a demand has counts or a trace. */
  private @Nullable GroupFiles groups;

  private Nodes lastNodes = Nodes.of(List.of());

  public NameNodeLayouts(NameNodeClient nameNode, long mostBlocks, RunContext context) {
    this.nameNode = nameNode;
    this.mostBlocks = mostBlocks;
    this.context = context;

    ofWindow = new KeptLayouts(context.get(Keys.INTERVAL));
    ofLatest = new KeptLayouts(context.get(Keys.INTERVAL));
  }

  @Override
  public void forget(Set<Long> files) {
    ofWindow.forget(files);
    ofLatest.forget(files);
  }

  @Override
  public void save() {
    if (groups != null) {
      groups.save(new StateFolder(nameNode.fs()), context.progress());
    }
  }

  @Override
  public Cluster latestLayoutOf(Demand latest, Set<Long> cooling, boolean freshNodes)
      throws IOException {
    Map<Long, Double> byGroup = readsByGroup(latest, HeatWatch.MOST_FILES);
    List<FileReads> files = withFilesOf(byGroup, latest);
    Map<String, FileReads> read = byName(files);
    ofLatest.borrow(ofWindow, read.keySet());
    ofLatest.expire(read, lastNodes, context.now());
    Pass pass =
        new Pass(ofLatest, mostBlocks / 10, read, Progress.NONE, context.stop()::throwIfRequested)
            .over(files);
    pass.addGroups(byGroup, GROUPS_OF_QUICK_ROUND, false);
    return pass.cluster(cooling, freshNodes);
  }

  private Map<Long, Double> readsByGroup(Demand demand, int most) throws IOException {
    return demand.traffic().isEmpty()
        ? Map.of()
        : demand.readsByGroup(nameNode.blockPool()).entrySet().stream()
            .sorted(Map.Entry.<Long, Double>comparingByValue().reversed())
            .limit(most)
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** The files that were opened, and those that are known to hold these groups, as if opened. */
  private List<FileReads> withFilesOf(Map<Long, Double> byGroup, Demand demand) {
    Map<String, Double> unopened =
        byGroup.isEmpty() ? new HashMap<>() : groups().readsByFile(byGroup);
    demand.files().forEach(file -> unopened.remove(file.path()));
    return Stream.concat(
            demand.files().stream(),
            unopened.entrySet().stream().map(file -> asOpened(file.getKey(), file.getValue())))
        .toList();
  }

  private GroupFiles groups() {
    if (groups == null) {
      groups = new GroupFiles(context.clock());
      groups.restore(new StateFolder(nameNode.fs()), context.progress());
    }
    return groups;
  }

  private static FileReads asOpened(String path, double reads) {
    return new FileReads(path, null, Series.of((long) Math.ceil(reads)), false, 0);
  }

  private static Map<String, FileReads> byName(List<FileReads> files) {
    Map<String, FileReads> read = new HashMap<>();
    files.stream()
        .filter(file -> file.otherPath() != null)
        .forEach(file -> read.put(requireNonNull(file.otherPath()), file));
    files.forEach(file -> read.put(file.path(), file));
    return read;
  }

  @Override
  public Cluster layoutOf(Demand demand, List<String> more, Set<Long> cooling, AbortCheck abort)
      throws IOException {
    Map<Long, Double> byGroup = readsByGroup(demand, Integer.MAX_VALUE);
    List<FileReads> files = withFilesOf(byGroup, demand);
    Map<String, FileReads> read = byName(files);
    ofWindow.expire(read, ofWindow.isEmpty() ? lastNodes : nameNode.nodes().nodes(), context.now());
    Pass pass = new Pass(ofWindow, mostBlocks, read, context.progress(), abort).over(files);
    if (ofWindow.forgetAllIfOutdated()) {
      pass = new Pass(ofWindow, mostBlocks, read, context.progress(), abort).over(files);
    }
    pass.addInAnyCase(more);
    pass.addGroups(byGroup, GROUPS_OF_A_ROUND, true);
    Cluster cluster = pass.cluster(cooling, true);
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
    private final Progress progress;
    private final AbortCheck abort;
    private long lookedUp;

    Pass(
        KeptLayouts kept,
        long budget,
        Map<String, FileReads> read,
        Progress progress,
        AbortCheck abort) {
      this.progress = progress;
      this.kept = kept;
      hottest = new HottestFiles(budget, kept::forget);
      this.read = read;
      this.abort = abort;
    }

    Pass over(List<FileReads> files) throws IOException {
      add(files.stream().map(FileReads::path).toList());
      add(
          files.stream()
              .filter(file -> kept.fileOf(file.path()).isEmpty())
              .map(FileReads::otherPath)
              .filter(Objects::nonNull)
              .toList());
      return this;
    }

    void addInAnyCase(List<String> paths) throws IOException {
      find(paths).forEach(file -> hottest.offer(file, Double.POSITIVE_INFINITY));
    }

    /** Adds the files of the most read groups that it does not have yet. */
    void addGroups(Map<Long, Double> byGroup, int most, boolean mayWalk) throws IOException {
      if (byGroup.isEmpty()) {
        return;
      }
      for (HdfsFile file :
          groups()
              .findOthers(
                  byGroup,
                  hottest.files(),
                  path -> read.containsKey(path) && !hottest.wants(readsOf(path)),
                  most,
                  wanted -> {
                    GroupSearch.Found found =
                        new GroupSearch(nameNode, progress).pathsOf(wanted, mayWalk);
                    return new GroupFiles.Found(find(found.paths()), found.isComplete());
                  })) {
        kept.keep(file.path(), asOpened(file.path(), 1), Optional.of(file));
        hottest.offer(file, Double.POSITIVE_INFINITY);
      }
    }

    private List<HdfsFile> find(List<String> paths) throws IOException {
      List<HdfsFile> files = new ArrayList<>();
      for (String path : new LinkedHashSet<>(paths)) {
        nameNode.files().find(path).ifPresent(found -> files.add(found.toFile()));
      }
      return files;
    }

    /** Asks for the nodes last, so that they include every holder that a file names. */
    Cluster cluster(Set<Long> cooling, boolean freshNodes) throws IOException {
      Collection<HdfsFile> files =
          hottest.files().stream()
              .collect(
                  Collectors.toMap(
                      HdfsFile::id, file -> file.withCooling(cooling), HdfsFile::alsoKnownAs))
              .values();
      boolean allKnown =
          files.stream()
              .flatMap(file -> file.groups().stream())
              .flatMap(group -> group.blocks().stream())
              .allMatch(block -> lastNodes.positionOf(block.node()) >= 0);
      if (freshNodes || !allKnown) {
        lastNodes = nameNode.nodesWithPaths().nodes();
      }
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
                progress.tick(
                    () ->
                        Units.format(
                            "Looked up %,d of %s...", lookedUp, Units.count(read.size(), "file")));
                abort.check();
              });
      gone.forEach(path -> kept.keep(path, requireNonNull(read.get(path)), Optional.empty()));
    }

    private double readsOf(String path) {
      return requireNonNull(read.get(path)).series().total();
    }
  }
}
