package io.hdfslbm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.report.ActivityReport;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What {@code measure} makes of eight nodes of six disks. Each disk is a simple queue, and is
 * sampled every 15 seconds for a minute.
 */
class MeasureTest {
  private static final Nodes NODES =
      Nodes.of(Clusters.nodes(8, 1)).with(node -> Clusters.withDisks(node, 6));

  // Each is by the start of a disk's id.
  private Map<String, Double> readsPerSecond = Map.of();
  private Map<String, Double> millisPerRead = Map.of();
  private Map<String, Double> clientMillis = Map.of();
  private String smallReads = "none";
  private boolean timesDisks = true;
  private int sampled = 5;

  @ParameterizedTest
  @CsvSource({"0.6, 600", "14.7, 22.7", "0, 600"})
  void nobodyWaitsAtAHotNodeThatIsQuickOrAThirdBusy(double millis, double onHotNode)
      throws IOException {
    millisPerRead = Map.of("dn", millis);
    readsPerSecond = Map.of("dn03", onHotNode);

    assertThat(text())
        .startsWith("No reader waits as long as 10 ms.")
        .contains("1 of 8 DataNodes is hot", "No DataNode is slow", "would not help");
    assertThat(json().get("likelyToHelp").asBoolean()).isFalse();
  }

  @Test
  void aBusyDiskIsNamedWithItsWaitAndIsNotSlow() throws IOException {
    readsPerSecond = Map.of("dn03-d2", 0.9 * 1000 / 14.7);

    assertThat(text())
        .startsWith(
            "Readers wait at 1 of 48 queues. The longest wait is 66 ms, at host3:9866 /data/2, which is 90% busy. Other disks have time to spare")
        .contains("uneven: Spread its reads", "explain --node host3:9866", "then wait about 1.4 ms")
        .doesNotContain("The slowest")
        .contains("No DataNode is slow", "is likely to help");
    assertThat(json().at("/waiting/longest/0/waitMillis").asDouble()).isCloseTo(66, within(1.5));
  }

  @Test
  void aDiskThatIsBusyWithSmallReadsIsSeen() {
    smallReads = "dn03-d2";
    readsPerSecond = Map.of(smallReads, 110.0);
    millisPerRead = Map.of(smallReads, 8.0);

    assertThat(text())
        .contains("Readers wait at 1 of", "at host3:9866 /data/2", "1 of 48 disks is hot")
        .doesNotContain("The slowest");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEvenlySaturatedClusterIsNotCalledCool(boolean withDisks) throws IOException {
    timesDisks = withDisks;
    readsPerSecond = Map.of("dn", 0.999 * 1000 / 14.7);

    assertThat(text())
        .contains(
            withDisks ? "Readers wait at 48 of 48" : "Readers wait at 8 of 8",
            "Only more disks or fewer reads help")
        .containsOnlyOnce("full: The other disks are as busy");
    assertThat(json().get("likelyToHelp").asBoolean()).isFalse();
  }

  @Test
  void aSlowDiskDoesNotHideInABusyCluster() {
    readsPerSecond = Map.of("dn", 0.7 * 1000 / 14.7, "dn03-d2", 0.92 * 1000 / 2.5 / 14.7);
    millisPerRead = Map.of("dn03-d2", 2.5 * 14.7);

    assertThat(text()).contains("Other disks have time to spare", "slow-disk");
  }

  @Test
  void aFewReadsAreTooLittleEvidence() {
    readsPerSecond = Map.of("dn", 0.02);

    assertThat(text()).contains("too little evidence");
  }

  @Test
  void aSlowDiskIsRatedAndItsNodeIsNot() {
    millisPerRead = Map.of("dn03-d2", 4 * 14.7);

    assertThat(text())
        .contains(
            "No DataNode is slow",
            "1 disk is slow. The slowest, host3:9866 /data/2, has the speed 0.25.");
  }

  @Test
  void oneRecentMeanDoesNotMakeADiskSlow() {
    millisPerRead = Map.of("dn03-d2", 4 * 14.7);
    sampled = 2;

    assertThat(text()).doesNotContain("The slowest");
  }

  @Test
  void ifAllDisksOfANodeAreSlowItIsTheNode() {
    millisPerRead = Map.of("dn03", 4 * 14.7);

    assertThat(text())
        .contains("1 DataNode is slow. host3:9866 has the speed 0.25.")
        .doesNotContain("The slowest");
  }

  @Test
  void aHealthyDiskIsNotSlowBesideOthersThatServeFromTheCache() {
    millisPerRead = Map.of("dn03-d2", 14.7, "dn", 0.2);

    assertThat(text())
        .startsWith("No reader waits")
        .contains("No DataNode is slow")
        .doesNotContain("The slowest");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSlowClientIsNotABusyDisk(boolean withDisks) {
    timesDisks = withDisks;
    clientMillis = Map.of("dn03-d2", 3000.0);

    assertThat(text())
        .startsWith("No reader waits")
        .contains("No DataNode is slow")
        .doesNotContain("The slowest");
  }

  @Test
  void withoutTimingsNoDiskIsBlamedForItsNode() {
    timesDisks = false;
    readsPerSecond = Map.of("dn03", 0.9 * 1000 / 14.7);

    assertThat(text()).contains("at host3:9866, which is 90% busy").doesNotContain("/data/");
  }

  @ParameterizedTest
  @CsvSource({"dn03-d2, true, slow-disk", "dn03, true, other-load", "dn03, false, slow-node"})
  void aFaultComesFirstWithTheWaitThatItsMendingWouldLeave(
      String slow, boolean withDisks, String cause) throws IOException {
    timesDisks = withDisks;
    millisPerRead = Map.of(slow, 4 * 14.7);

    JsonNode remedy = json().at("/remedies/0/remedies/0");

    assertThat(remedy.get("cause").asText()).isEqualTo(cause);
    assertThat(remedy.get("waitMillis").asDouble())
        .isCloseTo(14.7 * 0.147 / 2 / (1 - 0.147), within(0.2));
  }

  @Test
  void withoutTimingsItSaysThatADiskCouldHide() {
    assertThat(text()).doesNotContain("profiling");
    timesDisks = false;
    assertThat(text()).contains("do not show single disks", "profiling.sampling.percentage");
  }

  private String text() {
    StringWriter text = new StringWriter();
    report().printText(new PrintWriter(text));
    return text.toString();
  }

  private JsonNode json() throws IOException {
    return new ObjectMapper().readTree(JsonOutput.line(report().toJson()));
  }

  private ActivityReport report() {
    List<Sample> samples =
        IntStream.rangeClosed(1, sampled)
            .boxed()
            .flatMap(step -> NODES.all().stream().map(node -> sample(node, step)))
            .toList();
    return MeasureCommand.reportOn(
        Counters.of(samples, SpeedEstimate.EQUAL),
        List.of(),
        NODES,
        Duration.ofMinutes(1),
        OptionalLong.empty(),
        Clusters.context(Settings.defaults()));
  }

  private Sample sample(NodeInfo node, int step) {
    List<Sample.Disk> disks = new ArrayList<>();
    double millis = 0;
    double forClients = 0;
    for (Volume disk : node.volumes()) {
      double rate = of(readsPerSecond, disk, 10);
      double service = of(millisPerRead, disk, 14.7);
      double busy = rate * service / 1000;
      double each = service * (1 + busy / 2 / (1 - busy)) + of(clientMillis, disk, 0);
      long reads = Math.round(15 * step * rate);
      int packets = disk.id().equals(smallReads) ? 1 : 16;
      disks.add(new Sample.Disk(disk.id(), "DISK", reads, packets * reads, each / packets, 0));
      millis += (double) reads * each;
      forClients += (double) reads * of(clientMillis, disk, 0);
    }
    long packets = disks.stream().mapToLong(Sample.Disk::packets).sum();
    return new Sample(
        node.id(),
        15_000L * step,
        disks.stream().mapToLong(Sample.Disk::opens).sum(),
        packets << 16,
        packets,
        (long) millis,
        step,
        0,
        (long) (1e6 * forClients / (double) Math.max(1, packets)),
        0,
        0,
        timesDisks ? disks : List.of());
  }

  /** The longest start that fits counts. */
  private static double of(Map<String, Double> byStart, Volume disk, double usual) {
    return byStart.entrySet().stream()
        .filter(each -> disk.id().startsWith(each.getKey()))
        .max(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .orElse(usual);
  }
}
