package io.hdfslbm.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.datanode.FakePlugin;
import io.hdfslbm.datanode.StandInPages;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.ManualClock;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PluginBeanTest {
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T12:00:00Z"));
  private final FakePlugin plugin = new FakePlugin(StandInPages.NODE);
  private final List<String> said = new ArrayList<>();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "version\\\":1|version\\\":2|cannot read",
        "[0,1,|[7,1,|do not fit",
        "rows|lines|gave no counts",
        "{\\\"version|<html>|gave no counts"
      })
  void aPluginThatAnswersWronglyCostsOnlyItsOwnCountsUntilTheNextSweep(
      String right, String wrong, String warning) throws IOException {
    plugin.read(7, 100);
    plugin.pass(5000);
    try (StandInPages pages = new StandInPages(plugin);
        JmxSampler sampler = JmxSampler.of(new Configuration(false), clock)) {
      pages.change =
          (node, page) ->
              node.equals("dn01")
                  ? page.replace(right, wrong)
                  : node.equals("dn02") ? page.replace(StandInPages.NODE, "another") : page;
      List<DatanodeInfo> nodes = pages.nodes(3);
      assertThat(sampler.sweep(nodes, StandInPages.describe(nodes)).samples()).hasSize(3);
      assertThat(sampler.plugins().releases()).containsOnlyKeys("dn00", "dn01");

      sampler.plugins().blockCounts(Duration.ofHours(1), null, said::add);

      long now = clock.millis();
      assertThat(sampler.plugins().blockCounts(Duration.ofHours(1), null, said::add))
          .containsExactly(
              new BlockCounts(
                  "dn00",
                  now - 5001,
                  now,
                  ImmutableLongArray.of(now - 5001, now - 4001, now - 1, now),
                  List.of(
                      new BlockCounts.Row(
                          FakePlugin.POOL,
                          7,
                          "DS-7",
                          ImmutableLongArray.of(0, 1, 100),
                          ImmutableLongArray.of(0, 0)))));
      assertThat(said).singleElement().asString().contains("1 DataNode", warning);
      sampler.sweep(nodes, StandInPages.describe(nodes));
      assertThat(sampler.plugins().releases()).containsKey("dn01");
    }
  }

  @Test
  void theTimeOfItsReadsShowsASlowDisk() {
    List<Sample> samples = new ArrayList<>();
    for (NodeInfo node : Clusters.nodes(3, 1)) {
      List<Volume> volumes = Clusters.withDisks(node, 4).volumes();
      for (long minute = 0; minute < 4; minute++) {
        long reads = 600 * minute;
        List<PluginBean.Disk> disks =
            volumes.stream()
                .map(
                    disk ->
                        new PluginBean.Disk(
                            disk.id(),
                            reads,
                            4096 * reads,
                            reads * (disk.id().equals(Clusters.volume("dn01", 2)) ? 28_000 : 5_000),
                            null))
                .toList();
        samples.add(
            new Sample(
                    node.id(),
                    60_000 * minute,
                    4 * reads,
                    4 * 4096 * reads,
                    0,
                    disks.stream().mapToLong(PluginBean.Disk::micros).sum() / 1000,
                    0,
                    0,
                    0,
                    0,
                    0,
                    List.of())
                .with(
                    new PluginBean("", node.id(), "", "", disks)
                        .timings(volumes, Sample.LEAST_PACKET_BYTES)));
      }
    }

    SpeedEstimate speeds =
        Planning.measured(
                samples, Nodes.of(Clusters.nodes(3, 1)).with(node -> Clusters.withDisks(node, 4)))
            .found();

    assertThat(speeds.slowDisks()).containsOnlyKeys(Clusters.volume("dn01", 2));
    assertThat(speeds.slowDisks().get(Clusters.volume("dn01", 2)).speed())
        .isCloseTo(0.2, within(0.02));
  }
}
