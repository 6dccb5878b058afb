package io.hdfslbm.cluster;

import org.jspecify.annotations.Nullable;

/**
 * One working disk of a DataNode. Sizes are in bytes.
 *
 * @param id Hadoop's storage id. A disk that is replaced gets a new one.
 * @param type its storage type, such as {@code DISK}
 * @param path its folder on the DataNode, if that is known
 * @param speed relative to a usual disk of its node
 */
public record Volume(
    String id, String type, long capacity, long used, @Nullable String path, double speed) {

  public long room() {
    return Math.max(0, capacity - used);
  }

  public Volume withPath(@Nullable String newPath) {
    return new Volume(id, type, capacity, used, newPath, speed);
  }

  public Volume withSpeed(double newSpeed) {
    return new Volume(id, type, capacity, used, path, newSpeed);
  }
}
