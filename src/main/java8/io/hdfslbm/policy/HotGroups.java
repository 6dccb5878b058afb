package io.hdfslbm.policy;

import io.hdfslbm.profile.LoadProfile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * Keeps one iteration of the Balancer off the hottest groups, which it knows only by their holders.
 *
 * <p>On a small cluster many groups have the same holders, and sparing them all could leave the
 * Balancer nothing to move. So holders that come up twice for one source and target are spared only
 * if they are among the hotter half of all that have come up for that source.
 */
final class HotGroups {
  private static final int COLD = Integer.MAX_VALUE;

  private final Map<Integer, Integer> rankByKey = new HashMap<>();

  /** For each source, the rank of each key that was asked about. */
  private final Map<DatanodeInfo, Map<Integer, Integer>> seen = new HashMap<>();

  /** The sources, targets and hot keys that were asked about. */
  private final Set<List<Object>> asked = new HashSet<>();

  /** Takes the keys, the hottest first. */
  HotGroups(int[] keys) {
    for (int rank = 0; rank < keys.length; rank++) {
      rankByKey.putIfAbsent(keys[rank], rank);
    }
  }

  boolean spares(List<DatanodeInfo> holders, DatanodeInfo source, DatanodeInfo target) {
    if (rankByKey.isEmpty()) {
      return false;
    }
    int key = LoadProfile.keyOfGroup(holders.stream().map(DatanodeInfo::getDatanodeUuid));
    int rank = rankByKey.getOrDefault(key, COLD);
    Map<Integer, Integer> ranks = seen.computeIfAbsent(source, node -> new HashMap<>());
    ranks.put(key, rank);
    return rank != COLD
        && !isCalledByTheMover()
        && (asked.add(Arrays.<Object>asList(source, target, key))
            || 2 * ranks.values().stream().filter(other -> other <= rank).count() <= ranks.size());
  }

  /** The Mover asks the same question, but it must move the very block that it asks about. */
  private static boolean isCalledByTheMover() {
    return Arrays.stream(Thread.currentThread().getStackTrace())
        .anyMatch(frame -> frame.getClassName().startsWith("org.apache.hadoop.hdfs.server.mover."));
  }
}
