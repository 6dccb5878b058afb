package io.hdfslbm.testing;

import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What Hadoop's striped input stream remembers, and whether it can read a whole stripe. {@code
 * StripedClientIT} holds it to the real client. Groups are known by their position in the file.
 */
public final class StreamModel {
  /** The cluster as a stream of one file sees it. */
  public interface Hdfs {
    /** The NameNode's answer. Of two copies of an index, the stream tries only the first. */
    List<InternalBlock> listed(int group);

    boolean serves(int group, InternalBlock block);
  }

  private final Hdfs hdfs;
  private final EcPolicy policy;
  private final int groups;
  private final int prefetch;
  private final Map<Integer, List<InternalBlock>> cache = new HashMap<>();
  private final Set<String> dead = new HashSet<>();

  /** Opens a stream that fetches the locations of {@code prefetch} groups at a time. */
  public StreamModel(Hdfs hdfs, EcPolicy policy, int groups, int prefetch) {
    this.hdfs = hdfs;
    this.policy = policy;
    this.groups = groups;
    this.prefetch = prefetch;
    fetch(0, prefetch);
  }

  public Set<String> deadNodes() {
    return Set.copyOf(dead);
  }

  /** What a client's refresher does. */
  public void refresh() {
    cache.clear();
    dead.clear();
    fetch(0, prefetch);
  }

  /** Returns whether the group could be read or decoded. */
  public boolean read(int group, boolean positional) {
    if (!cache.containsKey(group)) {
      fetch(group, positional ? 1 : prefetch);
    }
    int found = 0;
    for (int index = 0; index < policy.width() && found < policy.dataUnits(); index++) {
      found += reach(group, index) ? 1 : 0;
    }
    return found == policy.dataUnits();
  }

  private boolean reach(int group, int index) {
    while (true) {
      Optional<InternalBlock> block =
          cache.get(group).stream().filter(each -> each.index() == index).findFirst();
      if (block.isEmpty() || dead.contains(block.get().node())) {
        return false;
      }
      if (hdfs.serves(group, block.get())) {
        return true;
      }
      fetch(group, prefetch);
      dead.add(block.get().node());
    }
  }

  private void fetch(int first, int count) {
    for (int group = first; group < Math.min(groups, first + count); group++) {
      cache.put(group, List.copyOf(hdfs.listed(group)));
    }
  }
}
