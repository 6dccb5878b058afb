package io.hdfslbm.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.NodeInfo.State;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotFileTest {
  private static final String MINIMAL =
      """
      {"files": [{"path": "/a", "length": 6291456, "ecPolicy": "RS-6-3-1024k", "later": [1],
                  "groups": [{"id": -9223372036854775792, "bytes": 6291456,
                              "blocks": [{"index": 0, "node": "dn0"}]}]}],
       "nodes": [{"id": "dn0", "rack": "/r0", "capacity": 1000, "used": 400}],
       "version": 1}
      """;

  @TempDir Path folder;

  @Test
  void opensVersionOneWholeAndWritesItBackTheSame() throws IOException {
    Path fixture = Path.of("src/test/resources/formats/snapshot-1.json");

    Cluster cluster = SnapshotFile.read(fixture);
    SnapshotFile.write(folder.resolve("again"), cluster);

    assertThat(cluster.blockPool()).isEqualTo("BP-1");
    assertThat(cluster.nodes().get("b"))
        .isEqualTo(
            new NodeInfo(
                "b",
                "dn1:9866",
                "192.0.2.2:9866",
                "/r1",
                "ud1",
                State.DECOMMISSIONING,
                Map.of("DISK", new Storage(1000, 400, 300), "SSD", new Storage(100, 10, 90)),
                1,
                0,
                List.of()));
    assertThat(cluster.file("/.snapshot/s0/café"))
        .isEqualTo(cluster.file("/.reserved/.inodes/16386"))
        .isEqualTo(cluster.file("/café"));
    assertThat(cluster.file("/café").orElseThrow().groups())
        .containsExactly(
            new BlockGroup(
                -9223372036854775792L,
                10,
                Clusters.XOR_2_1,
                BlockGroup.State.COOLING_DOWN,
                List.of(
                    new InternalBlock(0, "a", "DISK", null),
                    new InternalBlock(2, "b", "SSD", null)),
                0));
    assertThat(cluster.file("/replicated").orElseThrow().policy()).isEqualTo(EcPolicy.REPLICATION);
    assertThat(new ObjectMapper().readTree(folder.resolve("again").toFile()))
        .isEqualTo(new ObjectMapper().readTree(fixture.toFile()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void needsOnlyTheFixedFieldsInAnyOrder(String encoding) throws IOException {
    Cluster cluster =
        SnapshotFile.read(
            Files.writeString(
                folder.resolve("s"),
                "\uFEFF" + MINIMAL.replace("1000", "1e3").replace(": 1}", ": 1.0}"),
                Charset.forName(encoding)));

    assertThat(cluster.nodes().all())
        .containsExactly(
            new NodeInfo(
                "dn0",
                "dn0",
                "dn0",
                "/r0",
                null,
                State.IN_SERVICE,
                Map.of("DISK", new Storage(1000, 400, 600)),
                1,
                0,
                List.of()));
    assertThat(cluster.files().get(0).groups().get(0).id()).isEqualTo(-9223372036854775792L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "version": 1          | "version": 2                | version 2 snapshot, newer than
          "version": 1          | "version": "1"              | "version" is not a whole number
          "version": 1          | "v": 1                      | has no "version"
          "version": 1}         | "version": 1                | bad JSON at line 6
          "version": 1}         | "version": 1} {}            | more after its closing brace
          "used": 400           | "used": 400, "used": 1      | Duplicate field
          "used": 400           | "used": -4                  | nodes[0].used must be a whole number from 0
          "used": 400           | "used": 4, "state": "up"    | nodes[0].state must be one of [IN_SERVICE
          "rack": "/r0",        | ''                          | nodes[0].rack is missing
          "files"               | "moves"                     | has no "files" array
          "/a"                  | "a"                         | files[0].path must start with /
          RS-6-3-1024k          | RS                          | files[0].ecPolicy must be a policy name
          -9223372036854775792  | -9.223372036854776e18       | files[0].groups[0].id must be a 64-bit whole
          "groups": [           | "groups": [{"id": -9223372036854775792, "bytes": 1, "blocks": []}, | also the id of an earlier
          "index": 0            | "index": 9                  | blocks[0].index must be less than 9
          "node": "dn0"         | "node": "dn9"               | "dn9", which is not among the nodes
          "blocks": [           | "blocks": [null,            | files[0].groups[0].blocks[0] must be an object
          """)
  void saysWhatIsWrongAndWhere(String good, String bad, String complaint) throws IOException {
    Path file = Files.writeString(folder.resolve("s"), MINIMAL.replace(good, bad));

    assertThatThrownBy(() -> SnapshotFile.read(file))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll(file.toString(), complaint);
  }

  @Test
  void refusesDeepNestingBeforeItOverflowsTheStack() throws IOException {
    Path file = Files.writeString(folder.resolve("s"), "{\"x\":" + "[".repeat(100_000));

    assertThatThrownBy(() -> SnapshotFile.read(file)).hasMessageContaining("deeper than 32");
  }
}
