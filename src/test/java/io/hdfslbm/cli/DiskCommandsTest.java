package io.hdfslbm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.DiskCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an admin sees of disks, with no cluster. */
class DiskCommandsTest {
  private static final String HOT = "host0:9866 /data/0";

  @TempDir Path folder;
  private Path snapshot;
  private Path log;

  @BeforeEach
  void write() throws IOException {
    snapshot = folder.resolve("snapshot");
    SnapshotFile.write(snapshot, DiskCluster.withGathered(4));
    log = DiskCluster.log().writeTo(folder.resolve("log"));
  }

  @Test
  void planExplainAndTheReportNameTheHotDisk() throws IOException {
    Path plan = folder.resolve("plan");

    assertThat(run("plan", "--out", plan).assertOk().out())
        .startsWith("There is too little evidence")
        .contains("1 of 48 disks is hot. The busiest, " + HOT + ", has 4.0 times the mean load.")
        .contains("No DataNode is hot")
        .containsPattern("\n +1 +" + HOT + " +host");
    assertThat(PlanFile.read(plan).moves().get(0).fromVolume()).isEqualTo("dn00-d0");
    assertThat(run("explain", "/0-1").assertOk().out()).contains("The disk " + HOT + " is hot");
    assertThat(run("explain", "/1-1").assertOk().out())
        .contains("host1:9866 /data/1")
        .doesNotContain("is hot");
    Cli.run("report", plan, "--out", folder.resolve("page")).assertOk();
    assertThat(folder.resolve("page"))
        .content()
        .containsSubsequence("Load by disk and time", HOT, "<h2>Moves", HOT);
  }

  @Test
  void aPathStaysText() throws IOException {
    SnapshotFile.write(
        snapshot,
        DiskCluster.changed(
            DiskCluster.withGathered(4), node -> true, disk -> disk.withPath("/<b>\u001b[2J")));

    assertThat(run("plan", "--out", folder.resolve("plan")).assertOk().out())
        .contains("/<b>")
        .doesNotContain("\u001b");
    Cli.run("report", folder.resolve("plan"), "--out", folder.resolve("page")).assertOk();
    assertThat(folder.resolve("page")).content().contains("/&lt;b&gt;").doesNotContain("/<b>");
  }

  @Test
  void aSnapshotKeepsItsDisks() {
    Cluster cluster =
        DiskCluster.changed(
            DiskCluster.even(),
            "dn01"::equals,
            disk -> new Volume(disk.id(), "SSD", 9, 4, null, 3));

    SnapshotFile.write(snapshot, cluster);

    assertThat(SnapshotFile.read(snapshot).nodes().all()).isEqualTo(cluster.nodes().all());
    assertThat(SnapshotFile.read(snapshot).files()).isEqualTo(cluster.files());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "host3 /data/2 0.25",
        "host3.example.com /data/2 0.25",
        "HOST3:/data/2/=0.25",
        "host3:9866,dn03-d2,0.25",
        "dn03-d2 0.25"
      })
  void theSpeedsFileNamesADisk(String line) throws IOException {
    SnapshotFile.write(snapshot, DiskCluster.even());

    Cli plan =
        run(
            "plan",
            "--node-speeds",
            Files.writeString(folder.resolve("speeds"), line + "\nhost3 /data/9 0.5"));

    assertThat(plan.assertOk().out())
        .contains(
            "1 disk is slow. The slowest, host3:9866 /data/2, has the speed 0.25.", "1 move,");
    assertThat(plan.err()).contains("names /data/9, but host3:9866 has no such folder");
  }

  @Test
  void simulateHasAQueueForEachDiskOfASnapshot() throws IOException {
    JsonNode results =
        run(
                "simulate",
                "--window",
                "1m",
                "--strategies",
                "auto,hindsight",
                "--seeds",
                1,
                "--utilisation",
                0.3,
                "--format",
                "json")
            .assertOk()
            .json();

    assertThat(results.at("/results/0/overloadedNodes").asInt())
        .as("one disk, of an idle node")
        .isOne();
    assertThat(results.at("/results/1/p99Ratio").asDouble()).isLessThan(0.5);
    assertThat(results.at("/results/2/moves").asDouble()).isPositive();
  }

  @Test
  void simulateMakesUpDisks() throws IOException {
    Function<Object, Cli> with =
        disks ->
            Cli.run(
                "simulate",
                "--synthetic",
                "uniform",
                "--objects",
                50,
                "--strategies",
                "auto",
                "--seeds",
                1,
                "--disks",
                disks,
                "--format",
                "json");

    assertThat(with.apply(4).assertOk().json().findValue("disks").get("count").asInt())
        .isEqualTo(80);
    assertThat(with.apply(4).json().findValue("p50Millis").asDouble())
        .as("a disk has a quarter of its node's speed")
        .isGreaterThan(3 * with.apply(1).json().findValue("p50Millis").asDouble());
    with.apply(0).assertFails(ExitCode.BAD_INPUT, "--disks", "from 1 to 128");
  }

  private Cli run(String command, Object... args) {
    return Cli.run(
        Stream.concat(
                Stream.of(command, "--snapshot", snapshot, "--audit-log", log), Arrays.stream(args))
            .toArray());
  }
}
