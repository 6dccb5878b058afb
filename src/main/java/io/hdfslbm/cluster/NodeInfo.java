package io.hdfslbm.cluster;

import com.google.common.net.InetAddresses;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A DataNode as the NameNode last saw it.
 *
 * @param id its UUID, which outlasts a change of address
 * @param name its {@code host:port}, for people
 * @param address its {@code ip:port}
 * @param storage by storage type, such as {@code DISK}
 * @param speed at which it serves reads, relative to the others
 * @param memory that of its host in bytes, or 0 if it is not known
 * @param volumes empty if they are not known. Otherwise the storage is worked out from them.
 */
public record NodeInfo(
    String id,
    String name,
    String address,
    String rack,
    @Nullable String upgradeDomain,
    State state,
    Map<String, Storage> storage,
    double speed,
    long memory,
    List<Volume> volumes) {
  public static final String DEFAULT_STORAGE_TYPE = "DISK";
  public static final String SPEEDS = "a number from 0.001 to 1000";

  /** Only a node in service may give, take or hold blocks of a group that moves. */
  public enum State {
    IN_SERVICE,
    STALE,
    DECOMMISSIONING,
    DECOMMISSIONED,
    IN_MAINTENANCE,
    DEAD;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  /**
   * A node's volumes of one type, in bytes.
   *
   * @param room the free space on the emptiest volume, since a block cannot span two
   */
  public record Storage(long capacity, long used, long room) {
    public Storage plus(Storage other) {
      return new Storage(capacity + other.capacity, used + other.used, Math.max(room, other.room));
    }
  }

  public NodeInfo {
    volumes = List.copyOf(volumes);
    Map<String, Storage> byType = new TreeMap<>(volumes.isEmpty() ? storage : Map.of());
    for (Volume volume : volumes) {
      byType.merge(
          volume.type(),
          new Storage(volume.capacity(), volume.used(), volume.room()),
          Storage::plus);
    }
    storage = Collections.unmodifiableMap(byType);
  }

  /** Whether it is among the {@link #SPEEDS}. */
  public static boolean isSpeed(double value) {
    return value >= 0.001 && value <= 1000;
  }

  public NodeInfo with(State newState, double newSpeed) {
    return new NodeInfo(
        id, name, address, rack, upgradeDomain, newState, storage, newSpeed, memory, volumes);
  }

  /** What it has already stands. */
  public NodeInfo withMemory(long bytes) {
    return new NodeInfo(
        id,
        name,
        address,
        rack,
        upgradeDomain,
        state,
        storage,
        speed,
        memory > 0 ? memory : bytes,
        volumes);
  }

  public NodeInfo withoutMemory() {
    return new NodeInfo(id, name, address, rack, upgradeDomain, state, storage, speed, 0, volumes);
  }

  public NodeInfo withVolumes(List<Volume> newVolumes) {
    return new NodeInfo(
        id, name, address, rack, upgradeDomain, state, storage, speed, memory, newVolumes);
  }

  public NodeInfo withEachVolume(UnaryOperator<Volume> change) {
    return volumes.isEmpty() ? this : withVolumes(volumes.stream().map(change).toList());
  }

  /** Empty also for a disk that has failed, or been replaced. */
  public Optional<Volume> volume(@Nullable String volumeId) {
    return volumes.stream().filter(volume -> volume.id().equals(volumeId)).findAny();
  }

  public boolean hasSeveralDisks() {
    return volumes.size() > 1;
  }

  /** The volumes among which it chooses for a block that arrives. */
  public List<Volume> volumesThatTake(String type, long headroom) {
    return volumes.stream()
        .filter(volume -> volume.type().equals(type) && volume.room() > headroom)
        .toList();
  }

  /** For people: this node, and the disk too where it has several. */
  public String nameWith(@Nullable String volumeId) {
    return name + nameOfDisk(volumeId).map(disk -> " " + disk).orElse("");
  }

  /** Its folder, or else its id. Empty unless it is one of several. */
  public Optional<String> nameOfDisk(@Nullable String volumeId) {
    return Optional.ofNullable(hasSeveralDisks() ? volumeId : null)
        .map(id -> volume(id).map(Volume::path).orElse(id));
  }

  /**
   * Those of these names, in lower case, that stand for this node, the most exact first. A host's
   * short name and its full name stand for each other.
   */
  public Stream<String> namesAmong(NavigableSet<String> given) {
    String host = withoutPort(name).toLowerCase(Locale.ROOT);
    String port = name.substring(withoutPort(name).length());
    String shortHost = InetAddresses.isInetAddress(host) ? host : host.replaceFirst("\\..*", "");
    Stream<String> known =
        Stream.of(id, name, address, host, withoutPort(address), shortHost + port, shortHost)
            .map(each -> each.toLowerCase(Locale.ROOT))
            .filter(given::contains);
    // '/' follows '.', so this range is the host in any domain.
    Stream<String> longer =
        given.subSet(host + ".", host.contains(".") ? host + ".0" : host + "/").stream()
            .filter(each -> each.endsWith(port) || !each.contains(":"));
    return Stream.concat(known, longer);
  }

  private static String withoutPort(String hostAndPort) {
    int colon = hostAndPort.lastIndexOf(':');
    return colon < 0 ? hostAndPort : hostAndPort.substring(0, colon);
  }

  public boolean isInService() {
    return state == State.IN_SERVICE;
  }

  public boolean isDead() {
    return state == State.DEAD;
  }

  @Override
  public String toString() {
    return name;
  }

  /** That of one of its disks, on top of its own. */
  public double speedOf(@Nullable String volumeId) {
    return speed * volume(volumeId).map(Volume::speed).orElse(1.0);
  }
}
