package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Keys;

/** A move out of the Balancer's band would have the Balancer undo it, or move something else. */
record DiskBand(DiskUse diskUse, double bandPercent) implements Rule {

  @Override
  public Decision judge(Departure departure) {
    String type = departure.block().storageType();
    double percent = diskUse.percentWith(departure.source(), type, -departure.bytes());
    double mean = diskUse.meanPercent(type);
    return percent >= mean - bandPercent
        ? Decision.YES
        : outside(departure.source(), percent, "below", mean);
  }

  @Override
  public Decision judge(Move move) {
    String type = move.block().storageType();
    double percent = diskUse.percentWith(move.target(), type, move.bytes());
    double mean = diskUse.meanPercent(type);
    return percent <= mean + bandPercent
        ? Decision.YES
        : outside(move.target(), percent, "above", mean);
  }

  private Decision outside(NodeInfo node, double percent, String side, double mean) {
    return Decision.no(
        "%s would be %.1f%% full, over %.1f points %s the mean of %.1f%%; see %s",
        node, percent, bandPercent, side, mean, Keys.THRESHOLD);
  }

  @Override
  public String wayOut() {
    return "Run \"hdfs balancer\" to even out the disks' use, or raise --threshold.";
  }
}
