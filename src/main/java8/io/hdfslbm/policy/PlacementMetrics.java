package io.hdfslbm.policy;

import io.hdfslbm.profile.Release;
import java.util.concurrent.atomic.LongAdder;
import org.apache.hadoop.metrics2.MetricsCollector;
import org.apache.hadoop.metrics2.MetricsSource;
import org.apache.hadoop.metrics2.MetricsSystem;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.metrics2.lib.Interns;
import org.jspecify.annotations.Nullable;

/**
 * The metrics2 source {@code LbmPlacement}. There is one for the process, which follows the policy
 * that last placed a block: each reconfiguration and each fsck makes another, and none is ever
 * closed.
 */
final class PlacementMetrics implements MetricsSource {
  static final String NAME = "LbmPlacement";
  static final PlacementMetrics INSTANCE = new PlacementMetrics();

  final LongAdder withProfile = new LongAdder();
  final LongAdder withoutProfile = new LongAdder();
  final LongAdder faults = new LongAdder();
  private volatile @Nullable ProfileCache profile;

  private PlacementMetrics() {}

  void follow(ProfileCache placing) {
    profile = placing;
  }

  synchronized void register() {
    MetricsSystem system = DefaultMetricsSystem.instance();
    if (system.getSource(NAME) == null) {
      system.register(NAME, "Placement of erasure-coded blocks by hdfs-lbm", this);
    }
  }

  @Override
  public void getMetrics(MetricsCollector collector, boolean all) {
    ProfileCache cache = profile;
    ProfileState.Kind kind = cache == null ? ProfileState.Kind.NOT_LOADED : cache.kind();
    collector
        .addRecord(NAME)
        .setContext("dfs")
        .tag(
            Interns.info("ProfileState", "Whether the load profile is in use, or why not"),
            kind.name())
        .tag(Interns.info("Version", "The release of hdfs-lbm"), Release.VERSION)
        .addGauge(
            Interns.info("ProfileUsable", "1 if the load profile is in use"),
            kind == ProfileState.Kind.USABLE ? 1 : 0)
        .addGauge(
            Interns.info("ProfileAgeSeconds", "Age of the load profile, or -1"),
            cache == null ? -1 : Math.floorDiv(cache.ageMillis(), 1000L))
        .addCounter(
            Interns.info("PlacementsWithProfile", "Placements that used the profile"),
            withProfile.sum())
        .addCounter(
            Interns.info("PlacementsWithoutProfile", "Placements that had no profile"),
            withoutProfile.sum())
        .addCounter(
            Interns.info("Faults", "Placements that fell back on stock HDFS's answer"),
            faults.sum());
  }
}
