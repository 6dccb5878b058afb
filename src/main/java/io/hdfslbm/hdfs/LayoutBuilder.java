package io.hdfslbm.hdfs;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Gathers the layout of the files that were read, one entry for each file id. */
public final class LayoutBuilder {
  /** Of a file's names, the one that an admin would recognise comes first. */
  private static final Comparator<String> PLAINEST_FIRST =
      Comparator.comparing(HdfsPaths::isByInode)
          .thenComparing(HdfsPaths::isInSnapshot)
          .thenComparing(Comparator.naturalOrder());

  private final NameNodeClient nameNode;
  private final Set<Long> cooling;
  private final Progress progress;
  private final AbortCheck abort;
  private final Map<Long, HdfsFile> files = new HashMap<>();
  private final Set<String> found = new HashSet<>();

  public LayoutBuilder(
      NameNodeClient nameNode, Set<Long> cooling, Progress progress, AbortCheck abort) {
    this.abort = abort;
    this.nameNode = nameNode;
    this.cooling = cooling;
    this.progress = progress;
  }

  /** Looks these paths up. One that has gone is passed over. */
  public void add(Collection<String> paths) throws IOException {
    Map<String, Set<String>> byFolder = new TreeMap<>();
    for (String path : paths) {
      byFolder
          .computeIfAbsent(HdfsPaths.parent(path), folder -> new TreeSet<>())
          .add(HdfsPaths.name(path));
    }
    for (Map.Entry<String, Set<String>> folder : byFolder.entrySet()) {
      nameNode
          .files()
          .findIn(
              folder.getKey(),
              folder.getValue(),
              located -> {
                HdfsFile file = located.toFile().withCooling(cooling);
                found.add(file.path());
                files.merge(file.id(), file, LayoutBuilder::merge);
                progress.tick(
                    () ->
                        Units.format(
                            "Located %,d of %s...",
                            found.size(), Units.count(paths.size(), "file")));
                abort.check();
              });
    }
  }

  /** Looks up the files of these block groups, as far as they can be found. */
  public void addFilesOf(List<Long> groups) throws IOException {
    if (!groups.isEmpty()) {
      add(new GroupSearch(nameNode, progress).pathsOf(groups));
    }
  }

  public boolean has(String path) {
    return found.contains(path);
  }

  /** Asks for the nodes last, so that they include every holder that a file names. */
  public Cluster cluster() throws IOException {
    return new Cluster(nameNode.blockPool(), nameNode.nodes().nodes(), files.values());
  }

  private static HdfsFile merge(HdfsFile earlier, HdfsFile later) {
    TreeSet<String> names = new TreeSet<>(PLAINEST_FIRST);
    names.addAll(earlier.aliases());
    names.add(earlier.path());
    names.add(later.path());
    String path = requireNonNull(names.pollFirst());
    return new HdfsFile(
        path, later.id(), List.copyOf(names), later.length(), later.policy(), later.groups());
  }
}
