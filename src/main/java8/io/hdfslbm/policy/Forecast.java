package io.hdfslbm.policy;

import static java.util.Collections.emptyMap;

import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a profile says about the reads that a new file will get, and about those that it will meet.
 * The load that it shows may have ended since, so a node's heat counts for a limited time and
 * amount.
 *
 * <p>{@link Dealer} uses it under its own lock.
 */
final class Forecast {

  /** The mean node's load, in groups, in a profile that does not give a group's load. */
  private static final double USUAL_GROUPS = 2;

  /** A new file may be read at other times than its siblings were. */
  private static final double EVEN_OVER_TIME = 0.1;

  /** A new file may be longer than its siblings, or be read in another way. */
  private static final double EVEN_OVER_INDICES = 0.3;

  /** Tallies outlive a profile, so an absurd speed must not bar a node for ever. */
  private static final double MOST_SLOWNESS = 100;

  private static final class Node {
    final float[] load;
    final double slowness;

    /** The load that has gone to other nodes on account of this one's heat. */
    double spared;

    Node(float[] load, double speed) {
      this.load = load;
      slowness = Math.min(MOST_SLOWNESS, Math.max(1 / MOST_SLOWNESS, 1 / speed));
    }
  }

  /** What is expected of a new file in one folder. */
  final class NewFile {
    private final double[] byBucket;
    private final float[] byIndex;
    private final double onMeanNode;
    private final double groupLoad;

    private NewFile(Folder folder) {
      byBucket = shares(folder.byBucket(), meanLoad.length, EVEN_OVER_TIME);
      byIndex = folder.byIndex();
      onMeanNode = overlap(meanLoad);
      groupLoad =
          folder.groupLoad() > 0
              ? folder.groupLoad() * burstiness(folder.byBucket())
              : onMeanNode / USUAL_GROUPS;
    }

    /**
     * How far the node is above the mean at the times when the file will be read, in groups like
     * the file's. A cool node has no heat below zero, because new files would herd on it.
     *
     * @param folderLoad what the file's folder has put on a node so far. The mean node counts for
     *     little more, or the chance differences between busy nodes would outweigh a new folder.
     */
    double heatOf(String id, double folderLoad) {
      Node node = nodes.get(id);
      if (node == null || onMeanNode <= 0) {
        return 0;
      }
      double excess = overlap(node.load) - onMeanNode - node.spared;
      return Math.max(0, excess) / Math.max(groupLoad, onMeanNode / (folderLoad + USUAL_GROUPS));
    }

    /** Notes that the node got this many groups less than its share, which uses up its heat. */
    void spare(String id, double groups) {
      Node node = nodes.get(id);
      if (node != null) {
        node.spared = Math.max(0, node.spared + groups * groupLoad);
      }
    }

    /** 1 over the node's speed. */
    double slownessOf(String id) {
      Node node = nodes.get(id);
      return node == null ? 1 : node.slowness;
    }

    /** Whether its siblings are read at every data index, and so have them all. */
    boolean seemsFull(int dataBlocks) {
      for (int index = 0; index < dataBlocks; index++) {
        if (index >= byIndex.length || byIndex[index] <= 0) {
          return false;
        }
      }
      return true;
    }

    /** The share of the file's load that falls on each data index. */
    double[] indexShares(int dataBlocks) {
      return shares(byIndex, dataBlocks, EVEN_OVER_INDICES);
    }

    /** The folder's load at the times when it is read, over its mean load. */
    private double burstiness(float[] load) {
      double sum = sum(load);
      return sum > 0 ? overlap(load) * load.length / sum : 1;
    }

    private double overlap(float[] load) {
      double sum = 0;
      for (int bucket = 0; bucket < load.length; bucket++) {
        sum += byBucket[bucket] * load[bucket];
      }
      return sum;
    }
  }

  private final Map<String, Node> nodes = new HashMap<>();
  private final float[] meanLoad;
  private final Map<String, NewFile> byFolder = new HashMap<>();
  private final NewFile anywhere;

  final int[] hotGroups;

  /** They start afresh with each profile, as the heat does. */
  final ParityShares parityShares = new ParityShares();

  Forecast(LoadProfile profile) {
    hotGroups = profile.hotGroups();
    meanLoad = new float[profile.buckets()];
    for (Map.Entry<String, float[]> node : profile.nodes().entrySet()) {
      float[] load = node.getValue();
      nodes.put(node.getKey(), new Node(load, profile.speeds().getOrDefault(node.getKey(), 1f)));
      for (int bucket = 0; bucket < load.length; bucket++) {
        meanLoad[bucket] += load[bucket] / profile.nodes().size();
      }
    }
    anywhere = new NewFile(new Folder(new float[0], new float[0], 0));
    profile.folders().forEach((name, folder) -> byFolder.put(name, new NewFile(folder)));
  }

  /**
   * A quick round publishes the same loads again with other hot groups. The heat that was spent
   * stays spent.
   */
  Forecast updatedTo(LoadProfile profile) {
    Forecast next = new Forecast(profile);
    next.nodes.forEach(
        (id, node) -> {
          Node old = nodes.get(id);
          node.spared = old != null && Arrays.equals(old.load, node.load) ? old.spared : 0;
        });
    return next;
  }

  /** For placing without a profile. */
  static Forecast none() {
    return new Forecast(new LoadProfile(1, emptyMap(), emptyMap(), new int[0], emptyMap()));
  }

  /** Goes by the nearest of the folders above a file that the profile knows. */
  NewFile of(List<String> foldersAbove) {
    NewFile nearest = anywhere;
    for (String folder : foldersAbove) {
      nearest = byFolder.getOrDefault(folder, nearest);
    }
    return nearest;
  }

  /** The first {@code count} values as shares of their sum, with a part spread evenly. */
  private static double[] shares(float[] values, int count, double evenPart) {
    float[] padded = Arrays.copyOf(values, count);
    double sum = sum(padded);
    double[] shares = new double[count];
    for (int i = 0; i < count; i++) {
      shares[i] = sum > 0 ? evenPart / count + (1 - evenPart) * padded[i] / sum : 1.0 / count;
    }
    return shares;
  }

  private static double sum(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum;
  }
}
