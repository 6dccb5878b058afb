package io.hdfslbm.layout;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.hdfs.NameNodeClient;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the files of block groups that were read on streams which the audit log never saw opened.
 */
public record GroupSearch(NameNodeClient nameNode, Progress progress) {

  /** A walk is for small namespaces. Each page of a listing holds the NameNode's lock. */
  static final int MOST_ENTRIES = 100_000;

  /** The paths of some files, and whether the other groups are known to be in none. */
  public record Found(List<String> paths, boolean isComplete) {}

  /** With no walk of the namespace, a failure of the NameNode's web server passes in silence. */
  public Found pathsOf(List<Long> groups, boolean mayWalk) throws IOException {
    try {
      return new Found(nameNode.http().filesOf(groups), true);
    } catch (IOException e) {
      Set<Long> missing = new HashSet<>(groups);
      List<String> paths = new ArrayList<>();
      boolean isComplete = mayWalk && walk(missing, paths);
      if (mayWalk && !isComplete) {
        progress.warn(
            Units.format(
                "the files of %s were not found, so they will not move. The NameNode's web server would know, but: %s. Check dfs.namenode.http-address.",
                Units.count(missing.size(), "traced block group"), LbmException.gist(e)));
      }
      return new Found(paths, isComplete);
    }
  }

  /** Returns false if it gave up. */
  private boolean walk(Set<Long> missing, List<String> paths) throws IOException {
    Deque<String> folders = new ArrayDeque<>(List.of("/"));
    long entries = 0;
    while (!missing.isEmpty() && !folders.isEmpty() && entries < MOST_ENTRIES) {
      entries +=
          nameNode
              .files()
              .list(
                  folders.remove(),
                  MOST_ENTRIES - entries,
                  folders::add,
                  located -> {
                    HdfsFile file = located.toFile();
                    if (missing.removeAll(
                        file.groups().stream().map(BlockGroup::id).collect(Collectors.toSet()))) {
                      paths.add(file.path());
                    }
                  });
    }
    return missing.isEmpty() || entries < MOST_ENTRIES;
  }
}
