package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Settings;

/** A move out of the Balancer's band would have the Balancer undo it, or move something else. */
record DiskBand(DiskUse diskUse, double bandPercent) implements Rule {

  @Override
  public Verdict judge(Departure departure) {
    String type = departure.block().storageType();
    double percent = diskUse.percentWith(departure.source(), type, -departure.bytes());
    double mean = diskUse.meanPercent(type);
    return percent >= mean - bandPercent
        ? Verdict.YES
        : outside(departure.source(), percent, "below", mean);
  }

  @Override
  public Verdict judge(Move move) {
    String type = move.block().storageType();
    double percent = diskUse.percentWith(move.target(), type, move.bytes());
    double mean = diskUse.meanPercent(type);
    return percent <= mean + bandPercent
        ? Verdict.YES
        : outside(move.target(), percent, "above", mean);
  }

  private Verdict outside(NodeInfo node, double percent, String side, double mean) {
    return Verdict.no(
        "%s would be %.1f%% full, over %.1f points %s the mean of %.1f%%; see %s",
        node, percent, bandPercent, side, mean, Settings.THRESHOLD);
  }
}
