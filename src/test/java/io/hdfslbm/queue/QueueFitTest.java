package io.hdfslbm.queue;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.DiskTimings;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Eight nodes of one disk and 2 GiB of memory, over ten minutes. The first is 90% busy with a
 * hundred blocks that mostly miss the cache.
 */
class QueueFitTest {
  private static final int SLOTS = 60;
  private static final double MILLIS = 14.7;

  private final List<HdfsFile> files = new ArrayList<>();
  private final List<FileLoad> loads = new ArrayList<>();
  private final List<Interval> served = new ArrayList<>();

  QueueFitTest() {
    IntStream.range(0, 100).forEach(i -> read(0, 900 / MILLIS / 100, 1024));
    serve(0, 900 / MILLIS, MILLIS * 5.5);
  }

  /**
   * Beside its hot block, each has one that is read once, or so often that it misses less than a
   * number can hold.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1 / 600.0, 0.01, 0.02, 0.5})
  void aNodeThatServesFromItsCacheCanTakeBlocks(double readsPerSecond) {
    for (int node = 1; node < 8; node++) {
      read(node, readsPerSecond, 4);
      read(node, 100, 4);
      serve(node, 100 + readsPerSecond, 0.1);
    }

    Proposal plan = plan();

    assertThat(plan.waiting().state()).isEqualTo(Waiting.Case.FEW);
    assertThat(plan.plan().moves()).hasSizeGreaterThan(30);
    assertThat(plan.headline()).doesNotContain("NaN");
  }

  @Test
  void theLeastReadNodeDoesNotStopThePlanByBeingUnfit() {
    for (int node = 1; node < 8; node++) {
      double rate = node == 1 ? 0.1 : 20;
      for (int i = 0; i < 20; i++) {
        read(node, rate / 20, 1024);
      }
      serve(node, rate, node == 1 ? 9.5 * MILLIS : 1.2 * MILLIS);
    }

    List<PlannedMove> moves =
        plan(Settings.defaults().with(Keys.NODE_SPEEDS, "equal")).plan().moves();

    assertThat(moves)
        .hasSizeGreaterThan(30)
        .filteredOn(move -> move.to().equals("dn01"))
        .hasSizeLessThan(5);
  }

  private void read(int node, double perSecond, long blockMib) {
    HdfsFile file =
        Clusters.file(
            "/f" + files.size(),
            Clusters.group(files.size(), XOR_2_1, 2 * blockMib * MIB, node, 8, 9));
    files.add(file);
    loads.add(
        FileLoad.Opens.of(
            file,
            Series.of(DoubleStream.generate(() -> 10 * perSecond).limit(SLOTS).toArray()),
            (same, group, cost) -> new double[] {2 * MIB, 0}));
  }

  private void serve(int node, double perSecond, double millisPerRead) {
    double reads = 10 * SLOTS * perSecond;
    served.add(
        new Interval(
            Clusters.id(node), 0, 10_000 * SLOTS, reads, reads * MIB, reads * millisPerRead));
  }

  private Proposal plan() {
    return plan(Settings.defaults());
  }

  private Proposal plan(Settings settings) {
    Cluster cluster =
        Cluster.of(
            null, Nodes.of(Clusters.nodes(10, 1)).with(node -> node.withMemory(2L << 30)), files);
    Sources sources =
        new Sources(
            (same, nodes) -> same,
            List.of(),
            Counters.NONE,
            window -> new Timings(new Served(served), DiskTimings.NONE));
    Workload workload =
        Workload.ofOpens(new Window(Instant.EPOCH, Duration.ofSeconds(10), SLOTS), loads, 0, 0);
    return Planning.planOf(
        PlanningInput.of(
            cluster, workload, sources, HistoryLimits.NONE, Clusters.context(settings)),
        settings.with(Keys.THRESHOLD, "100"));
  }
}
