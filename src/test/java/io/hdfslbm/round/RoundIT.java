package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.LiveCluster.content;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.StoppedNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FSDataInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One real round over every kind of file, and then everything that must still be true. */
class RoundIT {
  private static final List<EcPolicy> POLICIES =
      List.of(Clusters.RS_6_3, Clusters.RS_3_2, Clusters.XOR_2_1);
  private static final Map<String, Long> LENGTHS = new TreeMap<>();
  private static final Map<String, FSDataInputStream> STREAM_READERS = new HashMap<>();
  private static final Map<String, FSDataInputStream> POSITIONAL_READERS = new HashMap<>();

  private static LiveCluster cluster;
  private static StripeState before;
  private static JsonNode round;

  @BeforeAll
  static void runARound() throws Exception {
    cluster = LiveCluster.shared(15);
    for (EcPolicy policy : POLICIES) {
      long stripe = policy.dataUnits() * MIB;
      for (int copy = 0; copy < 3; copy++) {
        write(policy, "under-a-cell", copy, 300_000);
        write(policy, "under-a-stripe", copy, stripe - 400_000);
      }
      write(policy, "three-groups", 0, 4 * stripe + MIB + 1);
    }
    cluster.embedded().awaitQuiet();
    before = cluster.stripes(LENGTHS.keySet());

    Path log = cluster.embedded().startAuditLog();
    for (String file : LENGTHS.keySet()) {
      for (int i = 0; i < 5; i++) {
        cluster.fs().open(path(file)).close();
      }
      POSITIONAL_READERS.put(file, cluster.fs().open(path(file)));
      STREAM_READERS.put(file, cluster.fs().open(path(file)));
      STREAM_READERS.get(file).readFully(new byte[1000]);
    }
    round =
        cluster
            .run(
                "run",
                "--audit-log",
                log,
                "--algorithm",
                "lbm",
                "--max-moves",
                60,
                "--moves-per-source",
                8,
                "--format",
                "json")
            .assertOk()
            .json();
  }

  private static void write(EcPolicy policy, String kind, int copy, long bytes) throws IOException {
    String file = "/data/" + policy.name() + "/" + kind + "/" + copy;
    cluster.write(file, policy, bytes);
    LENGTHS.put(file, bytes);
  }

  @Test
  void everyMoveIsDoneAndEveryPolicyAndSizeHasSome() {
    List<String> moved = round.get("outcomes").findValuesAsText("path");

    assertThat(round.get("outcomes").findValuesAsText("status"))
        .containsOnly("done")
        .hasSize(round.get("moves").size());
    for (String kind :
        List.of("RS-6-3", "RS-3-2", "XOR-2-1", "under-a-cell", "under-a-stripe", "three-groups")) {
      assertThat(moved).anyMatch(file -> file.contains(kind));
    }
  }

  @Test
  void eachMovedIndexIsOnItsTargetAlone() throws IOException {
    try (NameNodeClient nameNode = cluster.connect()) {
      for (JsonNode move : round.get("moves")) {
        String file = move.get("path").asText();
        BlockGroup group =
            nameNode
                .files()
                .find(file)
                .orElseThrow()
                .toFile()
                .group(move.get("group").asLong())
                .orElseThrow();
        assertThat(group.copiesOf(move.get("index").asInt()))
            .extracting(InternalBlock::node)
            .containsExactly(move.get("to").asText());
      }
    }
  }

  @Test
  void noByteChangedAndNoStripeIsWeaker() throws Exception {
    assertThat(cluster.stripes(LENGTHS.keySet()).harmSince(before)).isEmpty();
    assertThat(cluster.fsck("/"))
        .contains("is HEALTHY")
        .containsPattern("Unsatisfactory placement block groups:\\s+0 ");
  }

  @Test
  void readersHeldOpenAcrossTheMovesSeeNoError() throws IOException {
    for (String file : LENGTHS.keySet()) {
      byte[] expected = content(file, LENGTHS.get(file));
      try (FSDataInputStream stream = STREAM_READERS.get(file);
          FSDataInputStream positional = POSITIONAL_READERS.get(file)) {
        byte[] read = new byte[expected.length];
        positional.readFully(0, read);
        assertThat(Arrays.mismatch(read, expected)).as(file).isNegative();
        stream.seek(0);
        assertThat(Arrays.mismatch(stream.readAllBytes(), expected)).as(file).isNegative();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/r0", "/r1", "/r2"})
  void everyFileReadsWithAWholeRackStopped(String rack) throws Exception {
    List<StoppedNode> stopped =
        Arrays.stream(cluster.fs().getDataNodeStats())
            .filter(node -> node.getNetworkLocation().equals(rack))
            .map(node -> cluster.stop(node.getDatanodeUuid()))
            .toList();
    try {
      assertThat(stopped).hasSize(5);
      for (String file : LENGTHS.keySet()) {
        assertThat(Arrays.mismatch(cluster.read(file), content(file, LENGTHS.get(file))))
            .as(file)
            .isNegative();
      }
    } finally {
      cluster.restart(stopped);
    }
  }
}
