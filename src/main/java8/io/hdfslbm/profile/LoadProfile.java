package io.hdfslbm.profile;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Read load over one window, cut into a few equal buckets of time. The arrays are shared and must
 * not be changed.
 */
public final class LoadProfile {
  public static final int MAX_BUCKETS = 48;
  public static final int MAX_NODES = 20_000;
  public static final int MAX_FOLDERS = 256;
  public static final int MAX_HOT_GROUPS = 100_000;

  /** How the erasure-coded files under a folder are read, in MiB/s. */
  public static final class Folder {
    private final float[] byBucket;
    private final float[] byIndex;
    private final float groupLoad;

    public Folder(float[] byBucket, float[] byIndex, float groupLoad) {
      this.byBucket = byBucket;
      this.byIndex = byIndex;
      this.groupLoad = groupLoad;
    }

    /** The load of the group that a typical read is of, or 0 if the profile does not say. */
    public float groupLoad() {
      return groupLoad;
    }

    public float[] byBucket() {
      return byBucket;
    }

    /** By index in the block group. Small files load only the first. */
    public float[] byIndex() {
      return byIndex;
    }
  }

  private final int[] hotGroups;
  private final int buckets;
  private final Map<String, float[]> nodes;
  private final Map<String, Folder> folders;
  private final Map<String, Float> speeds;

  /**
   * Makes a profile.
   *
   * @param nodes each DataNode's MiB/s by bucket, under its UUID
   * @throws IllegalArgumentException if a series has another length than {@code buckets}
   */
  public LoadProfile(
      int buckets,
      Map<String, float[]> nodes,
      Map<String, Folder> folders,
      int[] hotGroups,
      Map<String, Float> speeds) {
    if (buckets < 1
        || buckets > MAX_BUCKETS
        || !Stream.concat(nodes.values().stream(), folders.values().stream().map(Folder::byBucket))
            .allMatch(series -> series.length == buckets)) {
      throw new IllegalArgumentException("its series do not all have " + buckets + " buckets");
    }
    this.buckets = buckets;
    this.hotGroups = hotGroups;
    this.nodes = Collections.unmodifiableMap(new TreeMap<>(nodes));
    this.folders = Collections.unmodifiableMap(new TreeMap<>(folders));
    this.speeds = Collections.unmodifiableMap(new TreeMap<>(speeds));
  }

  /** The Balancer tells a policy nothing of a group but its holders, so they must stand for it. */
  public static int keyOfGroup(Stream<String> holderUuids) {
    CRC32 key = new CRC32();
    holderUuids
        .sorted()
        .forEachOrdered(uuid -> key.update((uuid + "\n").getBytes(StandardCharsets.UTF_8)));
    return (int) key.getValue();
  }

  /** The {@linkplain #keyOfGroup keys} of the most loaded groups, the hottest first. */
  public int[] hotGroups() {
    return hotGroups;
  }

  /** The same, with these groups ahead of the others. */
  public LoadProfile withHottest(int[] keys) {
    int[] all =
        IntStream.concat(Arrays.stream(keys), Arrays.stream(hotGroups))
            .distinct()
            .limit(MAX_HOT_GROUPS)
            .toArray();
    return new LoadProfile(buckets, nodes, folders, all, speeds);
  }

  public int buckets() {
    return buckets;
  }

  public Map<String, float[]> nodes() {
    return nodes;
  }

  /** By UUID, for the nodes whose speed is not 1. */
  public Map<String, Float> speeds() {
    return speeds;
  }

  /** The busiest folders, named as by {@link Folders#above}. */
  public Map<String, Folder> folders() {
    return folders;
  }
}
