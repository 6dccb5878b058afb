package io.hdfslbm.policy;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.profile.Folders;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a profile, and the placements since, say about where a new block would queue. */
final class Forecast {
  /**
   * An even share of recent placements weighs as much as this share of the mean load. It is enough
   * to spread new blocks over the cool nodes, and too little to send them back to a hot one.
   */
  private static final double RECENT_WEIGHT = 0.25;

  /** A new file may be read at other times than its siblings were. */
  private static final double EVEN_OVER_TIME = 0.1;

  /** A new file may be longer than its siblings. */
  private static final double EVEN_OVER_INDICES = 0.5;

  /** The demand expected of a new file in one folder. */
  final class Demand {
    private final double[] byBucket;
    private final float[] byIndex;
    private final double onMeanNode;

    private Demand(Folder folder) {
      byBucket = shares(folder.byBucket(), meanLoad.length, EVEN_OVER_TIME);
      byIndex = folder.byIndex();
      onMeanNode = overlap(meanLoad);
    }

    /** LBM's cost of a data block on the node, where a node with the mean load costs 1. */
    double heatOf(String node) {
      float[] load = loads.get(node);
      return (load == null || onMeanNode <= 0 ? 0 : overlap(load) / onMeanNode)
          + RECENT_WEIGHT * recent.shareOf(node);
    }

    /** The share of the demand that falls on each data index. */
    double[] indexShares(int dataBlocks) {
      return shares(byIndex, dataBlocks, EVEN_OVER_INDICES);
    }

    void placed(String node, double weight) {
      recent.add(node, weight);
    }

    private double overlap(float[] load) {
      double sum = 0;
      for (int bucket = 0; bucket < load.length; bucket++) {
        sum += byBucket[bucket] * load[bucket];
      }
      return sum;
    }
  }

  private final Map<String, float[]> loads;
  private final float[] meanLoad;
  private final RecentPlacements recent;
  private final Map<String, Demand> byFolder = new HashMap<>();

  final int[] hotGroups;

  Forecast(LoadProfile profile) {
    hotGroups = profile.hotGroups();
    loads = new HashMap<>(profile.nodes());
    recent = new RecentPlacements(loads.size());
    meanLoad = new float[profile.buckets()];
    for (float[] load : loads.values()) {
      for (int bucket = 0; bucket < load.length; bucket++) {
        meanLoad[bucket] += load[bucket] / loads.size();
      }
    }
    byFolder.put("/", new Demand(new Folder(new float[0], new float[0])));
    profile.folders().forEach((name, folder) -> byFolder.put(name, new Demand(folder)));
  }

  /** That of the nearest folder above the file that the profile knows. */
  Demand of(@Nullable String file) {
    Demand nearest = null;
    for (String folder : Folders.above(file == null ? "/" : file)) {
      nearest = byFolder.getOrDefault(folder, nearest);
    }
    return requireNonNull(nearest);
  }

  /** The first {@code count} values as shares of their sum, with a part spread evenly. */
  private static double[] shares(float[] values, int count, double evenPart) {
    float[] padded = Arrays.copyOf(values, count);
    double sum = 0;
    for (float value : padded) {
      sum += value;
    }
    double[] shares = new double[count];
    for (int i = 0; i < count; i++) {
      shares[i] = sum > 0 ? evenPart / count + (1 - evenPart) * padded[i] / sum : 1.0 / count;
    }
    return shares;
  }
}
