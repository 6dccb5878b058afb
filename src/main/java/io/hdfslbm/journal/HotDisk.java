package io.hdfslbm.journal;

import io.hdfslbm.io.JsonObject;
import io.hdfslbm.plan.DiskLoads;
import java.util.List;

/** A disk that a round found hot, with its load over that of the mean disk. */
public record HotDisk(String name, double overMean) {
  private static final int MOST = 3;

  static List<HotDisk> of(DiskLoads disks) {
    return disks.listed().stream()
        .limit(Math.min(MOST, disks.hot()))
        .map(disk -> new HotDisk(disk.name(), disk.overMean()))
        .toList();
  }

  static List<HotDisk> readFrom(JsonObject round) {
    return round.optionalObjects("hotDisks").stream()
        .map(disk -> new HotDisk(disk.text("name"), disk.number("overMean")))
        .toList();
  }
}
