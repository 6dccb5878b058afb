package io.hdfslbm.counters;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The samples of a file, which knows its nodes by names of its own. */
public interface Recording {
  /** Gives the id of the node for each of some names that stands for one. */
  interface Naming {
    Map<String, String> idsOf(Set<String> names);
  }

  Path file();

  /** Under the file's own names. It is empty if only the cluster can tell which those are. */
  List<Sample> asWritten();

  /**
   * Under their nodes' ids, where there are any. Throws {@link LbmException} if that leaves a
   * choice.
   */
  List<Sample> named(Naming naming);
}
