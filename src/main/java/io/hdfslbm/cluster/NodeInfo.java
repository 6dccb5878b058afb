package io.hdfslbm.cluster;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A DataNode as the NameNode last saw it.
 *
 * @param id its UUID, which outlasts a change of address
 * @param name its {@code host:port}, for people
 * @param address its {@code ip:port}
 * @param storage by storage type, such as {@code DISK}
 */
public record NodeInfo(
    String id,
    String name,
    String address,
    String rack,
    @Nullable String upgradeDomain,
    State state,
    Map<String, Storage> storage) {
  public static final String DEFAULT_STORAGE_TYPE = "DISK";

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
    storage = Collections.unmodifiableMap(new TreeMap<>(storage));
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
}
