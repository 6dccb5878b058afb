package io.hdfslbm.lbm;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.load.Queue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The places where a load can lie, numbered for the search. A <em>site</em> is one disk, or some
 * disks of a node among which it is not known which has the load. A node whose disks are not known
 * is taken to have the usual number.
 */
public final class Sites {
  /**
   * One site.
   *
   * @param disks the numbers of its disks, which are sites themselves
   * @param diskSlowness the mean over those of 1 over the disk's speed
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Site(int node, int[] disks, double diskSlowness, Queue queue) {}

  private final Nodes nodes;
  private final int usualDisks;
  private final List<Site> sites = new ArrayList<>();

  /** One longer than the nodes, so that the disks of each also have an end. */
  private final int[] firstDisk;

  private final int[] whole;
  private final List<Map<String, Integer>> diskByVolume = new ArrayList<>();
  private final List<String> types;

  /** By storage type, and then node. */
  private final int[][] landing;

  private final int[][] ofType;

  Sites(Nodes nodes, List<String> types) {
    this.nodes = nodes;
    this.types = types;
    usualDisks = nodes.usualDisks();
    int count = nodes.all().size();
    firstDisk = new int[count + 1];
    for (int node = 0; node < count; node++) {
      addDisks(node);
      firstDisk[node + 1] = sites.size();
    }
    whole = new int[count];
    landing = new int[types.size()][count];
    ofType = new int[types.size()][count];
    for (int node = 0; node < count; node++) {
      whole[node] = add(node, disksOf(node).toArray());
      for (int type = 0; type < types.size(); type++) {
        NodeInfo info = nodes.all().get(node);
        ofType[type][node] = addAmong(node, info.volumesThatTake(types.get(type), -1), whole[node]);
        landing[type][node] =
            addAmong(
                node, info.volumesThatTake(types.get(type), nodes.headroom()), ofType[type][node]);
      }
    }
  }

  private void addDisks(int node) {
    List<Volume> volumes = nodes.all().get(node).volumes();
    Map<String, Integer> byVolume = new HashMap<>();
    for (int i = 0; i < (volumes.isEmpty() ? usualDisks : volumes.size()); i++) {
      if (!volumes.isEmpty()) {
        byVolume.put(volumes.get(i).id(), sites.size());
      }
      sites.add(
          new Site(
              node,
              new int[] {sites.size()},
              volumes.isEmpty() ? 1 : 1 / volumes.get(i).speed(),
              new Queue(
                  nodes.all().get(node).id(), volumes.isEmpty() ? null : volumes.get(i).id())));
    }
    diskByVolume.add(byVolume);
  }

  /**
   * Some of the disks of a wider site. With none, that site will do, since the rules refuse the
   * node.
   */
  private int addAmong(int node, List<Volume> volumes, int wider) {
    int[] disks =
        volumes.stream()
            .mapToInt(volume -> requireNonNull(diskByVolume.get(node).get(volume.id())))
            .toArray();
    return disks.length == 0 || disks.length == width(wider) ? wider : add(node, disks);
  }

  private int add(int node, int[] disks) {
    if (disks.length == 1) {
      return disks[0];
    }
    sites.add(
        new Site(
            node,
            disks,
            Arrays.stream(disks).mapToDouble(this::diskSlowness).average().orElseThrow(),
            new Queue(nodes.all().get(node).id(), null)));
    return sites.size() - 1;
  }

  public int count() {
    return sites.size();
  }

  public int typeCount() {
    return types.size();
  }

  /** The objective's D. */
  public int usualDisks() {
    return usualDisks;
  }

  /**
   * Whether the node's one disk is no more than the node, so that the paper's model holds there.
   */
  boolean isPlain(int node) {
    return usualDisks == 1 && width(whole[node]) == 1 && diskSlowness(whole[node]) == 1;
  }

  public IntStream disksOf(int node) {
    return IntStream.range(firstDisk[node], firstDisk[node + 1]);
  }

  public IntStream allDisks() {
    return IntStream.range(0, firstDisk[firstDisk.length - 1]);
  }

  /** Whether it is one disk of a node that has more. */
  public boolean isOneOfSeveral(int site) {
    return width(site) == 1 && site != whole[node(site)];
  }

  /** Empty for a disk that is only assumed, and for a site of several. */
  public Optional<Volume> volume(int site) {
    int node = node(site);
    List<Volume> volumes = nodes.all().get(node).volumes();
    return width(site) > 1 || volumes.isEmpty()
        ? Optional.empty()
        : Optional.of(volumes.get(site - firstDisk[node]));
  }

  /**
   * The name under which another numbering finds it. Any site but a known disk goes by its node.
   */
  public Queue queue(int site) {
    return sites.get(site).queue;
  }

  public boolean isOfType(int disk, int type) {
    return volume(disk).filter(volume -> volume.type().equals(types.get(type))).isPresent();
  }

  /** All disks of the node. */
  int whole(int node) {
    return whole[node];
  }

  /** The disks among which the node chooses for a block of this type that arrives. */
  public int landing(int type, int node) {
    return landing[type][node];
  }

  /** A block whose disk is not known, or is gone, may be on any of its type. */
  int of(int type, int node, @Nullable String volume) {
    Integer disk = volume == null ? null : diskByVolume.get(node).get(volume);
    return disk == null ? ofType[type][node] : disk;
  }

  /** That disk, or the whole node if it has no such disk. */
  int of(int node, @Nullable String volume) {
    return volume == null ? whole[node] : diskByVolume.get(node).getOrDefault(volume, whole[node]);
  }

  /** The sites of several disks that have this disk. */
  int[] around(int disk) {
    int node = node(disk);
    return ofSeveral(node).filter(site -> has(site, disk)).toArray();
  }

  /** All sites of the node. */
  public IntStream on(int node) {
    return IntStream.concat(disksOf(node), ofSeveral(node));
  }

  private IntStream ofSeveral(int node) {
    return IntStream.concat(
            IntStream.of(whole[node]),
            Stream.concat(Arrays.stream(landing), Arrays.stream(ofType))
                .mapToInt(byNode -> byNode[node]))
        .filter(site -> width(site) > 1)
        .distinct();
  }

  public int node(int site) {
    return sites.get(site).node;
  }

  /** Its number of disks. */
  public int width(int site) {
    return sites.get(site).disks.length;
  }

  public IntStream disks(int site) {
    return Arrays.stream(sites.get(site).disks);
  }

  public double diskSlowness(int site) {
    return sites.get(site).diskSlowness;
  }

  /**
   * For a load on each of two sites of one node: the chance that they share a disk, with each disk
   * counted by its slowness.
   */
  double sharing(int site, int other) {
    if (site == other) {
      return diskSlowness(site) / width(site);
    }
    double sum = 0;
    for (int disk : sites.get(site).disks) {
      sum += has(other, disk) ? diskSlowness(disk) : 0;
    }
    return sum / width(site) / width(other);
  }

  private boolean has(int site, int disk) {
    return Arrays.binarySearch(sites.get(site).disks, disk) >= 0;
  }
}
