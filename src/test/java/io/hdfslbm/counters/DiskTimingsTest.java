package io.hdfslbm.counters;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.report.ActivityReport;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Eight nodes of six disks, each a simple queue, sampled every 15 seconds for a minute. */
class DiskTimingsTest {
  /** For the ids that start with a key: how busy a usual disk would be, and the disk's speed. */
  private Map<String, Double> busy = Map.of();

  private Map<String, Double> speed = Map.of();
  private String ssd = "none";

  @Test
  void aSlowDiskIsRatedAndItsNodeIsNot() {
    speed = Map.of("3-2", 0.25);
    List<Sample> samples = samples();

    SpeedEstimate next =
        SpeedEstimate.EQUAL.next(
            Served.of(samples),
            DiskTimings.of(samples),
            Set.of(),
            Duration.ofMinutes(4),
            Instant.ofEpochSecond(60));

    assertThat(next.slowDisks()).containsOnlyKeys("3-2");
    assertThat(next.speedOfDisk("3-2")).isLessThanOrEqualTo(0.25);
    assertThat(next.speedOf("3")).isOne();
    assertThat(estimate().speedOfDisk("3-2")).isLessThanOrEqualTo(0.25);
    assertThat(estimate().speedOf("3")).isOne();
    assertThat(SpeedEstimate.of(Served.of(samples), DiskTimings.NONE, Set.of()).speedOf("3"))
        .as("without the timings")
        .isLessThan(1);
  }

  @Test
  void aBusyDiskIsNotSlow() {
    busy = Map.of("3-2", 0.95, "4-1", 0.9, "5-0", 0.85, "6-0", 0.8, "7-0", 0.75);

    assertThat(estimate().slowDisks()).isEmpty();
    assertThat(DiskTimings.of(samples()).activity().get(0).id()).isEqualTo("3-2");
  }

  @Test
  void ifAllDisksOfANodeAreSlowItIsTheNode() {
    speed = Map.of("3-", 0.25);

    assertThat(estimate().slowDisks()).isEmpty();
    assertThat(estimate().speedOf("3")).isLessThan(0.5);
  }

  @Test
  void aDiskIsNotSlowBesideSsdsOrCachedDisks() {
    busy = Map.of("5-", 2.0, "6-", 2.0);
    speed = Map.of("5-", 50.0, "6-", 50.0);
    assertThat(estimate().slowDisks()).isEmpty();

    // Only the first disk of each node spins.
    ssd = ".-[1-5]";
    busy = Map.of();
    speed =
        IntStream.range(0, 48)
            .filter(i -> i % 6 > 0)
            .boxed()
            .collect(Collectors.toMap(i -> i / 6 + "-" + i % 6, i -> 50.0));
    assertThat(estimate().slowDisks()).isEmpty();
  }

  @Test
  void measureNamesDisksAndNeverCallsUnseenOnesEven() {
    assertThat(measured(samples())).contains("No disk is hot", "unlikely to help");
    assertThat(measured(samples().stream().map(sample -> sample.with(List.of())).toList()))
        .contains("a disk can be hot", "profiling.sampling.percentage")
        .doesNotContain("unlikely");

    busy = Map.of("4-1", 0.5);
    speed = Map.of("3-2", 0.25);
    assertThat(measured(samples()))
        .contains(
            "No DataNode is hot",
            "No DataNode is slow",
            "The busiest, n4 /1,",
            "The slowest, n3 /2,",
            "is likely to help");
  }

  private SpeedEstimate estimate() {
    return SpeedEstimate.of(Served.of(samples()), DiskTimings.of(samples()), Set.of());
  }

  private static String measured(List<Sample> samples) {
    DiskTimings disks = DiskTimings.of(samples);
    Nodes nodes =
        Nodes.of(
            IntStream.range(0, 8)
                .mapToObj(
                    node ->
                        new NodeInfo(
                                "" + node,
                                "n" + node,
                                "",
                                "/r",
                                null,
                                NodeInfo.State.IN_SERVICE,
                                Map.of(),
                                1,
                                List.of())
                            .withVolumes(
                                IntStream.range(0, 6)
                                    .mapToObj(
                                        disk ->
                                            new Volume(
                                                node + "-" + disk, "DISK", 1, 0, "/" + disk, 1))
                                    .toList()))
                .toList());
    StringWriter text = new StringWriter();
    new ActivityReport(
            Activity.of(Served.of(samples), 0),
            disks,
            NodeSpeeds.estimated(nodes, SpeedEstimate.of(Served.of(samples), disks, Set.of())),
            Duration.ofMinutes(1),
            OptionalLong.empty(),
            0)
        .printText(new PrintWriter(text));
    return text.toString();
  }

  /** A read is of 16 packets, and takes a usual disk 20 ms. */
  private List<Sample> samples() {
    List<Sample> samples = new ArrayList<>();
    for (int step = 1; step <= 5; step++) {
      for (int node = 0; node < 8; node++) {
        List<Sample.Disk> disks = new ArrayList<>();
        long reads = 0;
        double millis = 0;
        for (int disk = 0; disk < 6; disk++) {
          String id = node + "-" + disk;
          double load =
              of(busy, id, 0.23 + 0.001 * ((5 * node + disk) % 13) + (node > 4 ? 0.01 : 0));
          double each = 20 / of(speed, id, 1) / Math.max(0.02, 1 - load / of(speed, id, 1));
          long own = Math.round(step * 15_000 * load / 20);
          disks.add(new Sample.Disk(id, id.matches(ssd) ? "SSD" : "DISK", 16 * own, each / 16, 0));
          reads += own;
          millis += (double) own * each;
        }
        samples.add(
            new Sample(
                "" + node,
                (step - 1) * 15_000L,
                reads,
                reads * MIB,
                18 * reads,
                (long) millis,
                step,
                0,
                disks));
      }
    }
    return samples;
  }

  private static double of(Map<String, Double> byPrefix, String id, double usual) {
    return byPrefix.entrySet().stream()
        .filter(each -> id.startsWith(each.getKey()))
        .map(Map.Entry::getValue)
        .findAny()
        .orElse(usual);
  }
}
