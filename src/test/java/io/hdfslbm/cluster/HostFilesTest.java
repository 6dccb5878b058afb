package io.hdfslbm.cluster;

import static io.hdfslbm.ExitCode.BAD_INPUT;
import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSortedSet;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How an admin names DataNodes, in host lists and in a file of speeds. */
class HostFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "dn1.a.example:9866, dn1, true",
    "dn1.a.example:9866, dn1:9866, true",
    "dn1:9866, dn1.a.example, true",
    "dn1:9866, dn1.a.example:9867, false",
    "dn1.a.example:9866, dn1.b.example, false",
    "dn1.a.example:9866, dn1.a.example.org, false",
    "dn10:9866, dn1, false",
    "192.0.2.1:9866, 192, false"
  })
  void aShortNameAndAFullOneStandForEachOther(String name, String given, boolean matches) {
    NodeInfo node =
        new NodeInfo(
            "id",
            name,
            "192.0.2.1:9866",
            "/r",
            null,
            NodeInfo.State.IN_SERVICE,
            Map.of(),
            1,
            0,
            List.of());

    assertThat(node.namesAmong(ImmutableSortedSet.of(given)).findAny().isPresent())
        .isEqualTo(matches);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"hostName\": \"host9\"}, {\"hostName\": \"host0\", \"port\": 9866}]",
        "{\"hostName\": \"host9\"}\n{\"hostName\": \"HOST0.example.com\"}"
      })
  void hadoopsJsonHostsFileExcludesItsHosts(String json) throws IOException {
    assertThat(plan("--exclude-file", "host9").json().get("moves")).isNotEmpty();
    assertThat(plan("--exclude-file", json).assertOk().json().get("moves")).isEmpty();
    plan("--exclude-file", json.substring(0, 30)).assertFails(BAD_INPUT, "JSON hosts file");
  }

  @Test
  void aFileOfSpeedsSendsTheBlockToTheFastNode() throws IOException {
    Cli plan = plan("--node-speeds", "host,speed\r\nHOST3, 4 # new\r\nhost77=0.5\n").assertOk();

    assertThat(plan.json().at("/moves/0/to").asText()).isEqualTo("dn03");
    assertThat(plan.err()).contains("matched no DataNode: host77");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "host0", "host0 0", "host0 NaN", "host0 0,5", "host0 1\nhost0 2"})
  void explainsABadFileOfSpeeds(String text) throws IOException {
    plan("--node-speeds", text).assertFails(BAD_INPUT, "Cannot use the speeds");
  }

  private Cli plan(String option, String text) throws IOException {
    Path snapshot = folder.resolve("snapshot");
    SnapshotFile.write(
        snapshot,
        Clusters.cluster(
            Clusters.nodes(4, 1),
            Clusters.file("/a", Clusters.group(1, XOR_2_1, MIB, 0, 1)),
            Clusters.file("/b", Clusters.group(2, XOR_2_1, MIB, 0, 1))));
    return Cli.run(
        "plan",
        "--snapshot",
        snapshot,
        "--audit-log",
        new AuditLines().open("/a", 4).open("/b", 4).writeTo(folder.resolve("log")),
        "--algorithm=LBM",
        "--format=json",
        option,
        Files.writeString(folder.resolve("hosts"), text));
  }
}
