package io.hdfslbm.round;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.io.IOUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rounds on one file of 24 groups, under streams that were opened before the first. */
class OpenStreamsIT {
  private static final int GROUPS = 24;
  private static final int CELL = 64 << 10;
  private static final EcPolicy RS_3_2 = Clusters.policy("RS-3-2-64k");

  private static LiveCluster cluster;

  @TempDir Path folder;
  private final Random random = new Random(1);

  @BeforeAll
  static void start() throws IOException {
    cluster = new LiveCluster(LiveCluster.withSmallBlocks(CELL), 15, 3);
    cluster.addPolicy(RS_3_2);
    cluster.addPolicy(Clusters.policy("RS-6-3-64k"));
    cluster.addPolicy(Clusters.policy("XOR-2-1-64k"));
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @AfterEach
  void deleteAll() throws IOException {
    cluster.fs().delete(path("/data"), true);
    cluster.fs().delete(path("/system"), true);
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"RS-3-2-64k", "XOR-2-1-64k"})
  void norWithANarrowerPolicy(String name) throws Exception {
    noStreamFailsOverSeveralRoundsAndAnUndo(name);
  }

  @ParameterizedTest
  @ValueSource(strings = "RS-6-3-64k")
  void noStreamFailsOverSeveralRoundsAndAnUndo(String name) throws Exception {
    EcPolicy policy = Clusters.policy(name);
    String file = "/data/" + name;
    byte[] content = LiveCluster.content(file, (long) CELL * GROUPS * policy.dataUnits());
    cluster.writeAnywhere(file, policy, content);
    List<OpenFile> streams = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      streams.add(new OpenFile(cluster.fs(), file, content, i % 3 != 0));
    }
    readEveryGroup(streams, policy);
    List<OpenFile> busy = streams.subList(0, 3);
    Path log = logOpensOf(file);
    Multiset<String> before = dataBlocks(file);

    JsonNode first =
        cluster
            .run("run", "--audit-log", log, "--slot", "1s", "--format", "json")
            .assertOk()
            .json();
    // Later rounds follow the DataNodes' counters, and so the streams' decoding, not these counts.
    Multiset<String> after = dataBlocks(file);
    readEveryGroup(busy, policy);
    for (int round = 0; round < 3; round++) {
      runLbm(log);
      readEveryGroup(busy, policy);
    }
    cluster.run("undo", "--cool-down", 0).assertOk();
    cluster.run("undo", 1, "--cool-down", 0).assertOk();
    readEveryGroup(streams, policy);
    readEveryGroup(streams, policy);

    assertThat(first.findValuesAsText("status")).doesNotContain("skipped");
    // The NameNode chose the layout, and in a rare one the hottest node has no move that gains.
    assertThat(sumOfSquares(after)).as("the load is more even").isLessThan(sumOfSquares(before));
    for (OpenFile stream : busy) {
      assertThat(stream.deadNodes()).as("it has met the moves").isNotEmpty();
    }
    streams.forEach(IOUtils::closeStream);
  }

  @Test
  @Tag("slow")
  void aNodeThatHasABlockOfEveryGroupIsRelievedOfMostOfThem() throws Exception {
    String file = "/data/narrow";
    cluster.write(file, RS_3_2, (long) CELL * GROUPS * RS_3_2.dataUnits());
    Multiset<String> before = dataBlocks(file);

    cluster.run("run", "--audit-log", logOpensOf(file), "--slot", "1s").assertOk();

    Multiset<String> after = dataBlocks(file);
    assertThat(before.elementSet())
        .anyMatch(node -> before.count(node) == GROUPS && after.count(node) < GROUPS / 2);
  }

  @Test
  void everyCommandRemembersAMoveAfterARenameAndWhateverTheJournalKeeps() throws Exception {
    cluster.write("/data/old", RS_3_2, 6 * CELL);
    PlannedMove moved = cluster.move("/data/old", 0, true);
    apply(moved).assertOk();
    cluster.fs().rename(path("/data/old"), path("/data/new"));
    PlannedMove next = cluster.move("/data/new", 1, true, moved.from());
    Path log = logOpensOf("/data/new");
    Path snapshot = folder.resolve("snapshot");

    for (int round = 0; round < 3; round++) {
      assertThat(apply(next).assertOk().out()).contains("skipped", "could miss 2 blocks");
    }
    cluster.run("snapshot", "--audit-log", log, "--cool-down", 0, "--out", snapshot).assertOk();
    for (String source : List.of("--cool-down=0", "--snapshot=" + snapshot)) {
      JsonNode explained =
          cluster
              .run("explain", "/data/new", source, "--audit-log", log, "--format", "json")
              .assertOk()
              .json();
      assertThat(explained.get("formerHolders").findValuesAsText("node"))
          .containsExactly(moved.from());
      assertThat(cluster.run("explain", "/data/new", source, "--audit-log", log).out())
          .contains("open streams may take them for dead");
      assertThat(
              cluster
                  .run("plan", source, "--audit-log", log, "--algorithm", "lbm", "--format", "json")
                  .assertOk()
                  .json()
                  .get("moves"))
          .noneMatch(
              move ->
                  move.get("group").asLong() == moved.group() && move.get("index").asInt() != 0);
    }
    assertThat(apply(next, "--max-stream-age", "1ms").assertOk().out())
        .contains("1 of 1 move done");
  }

  private Cli apply(PlannedMove move, Object... options) {
    return cluster.run(
        "apply",
        Stream.concat(
                Stream.of(
                    LiveCluster.savePlan(folder.resolve("plan"), null, move),
                    "--cool-down",
                    0,
                    "--journal-rounds",
                    1),
                Arrays.stream(options))
            .toArray());
  }

  private static void runLbm(Path log) {
    cluster
        .run(
            "run",
            "--audit-log",
            log,
            "--slot",
            "1s",
            "--algorithm",
            "lbm",
            "--cool-down",
            0,
            "--journal-rounds",
            1)
        .assertOk();
  }

  private static Path logOpensOf(String file) throws IOException {
    Path log = cluster.embedded().startAuditLog();
    for (int i = 0; i < 200; i++) {
      cluster.fs().open(path(file)).close();
    }
    return log;
  }

  private void readEveryGroup(List<OpenFile> streams, EcPolicy policy) throws IOException {
    for (OpenFile stream : streams) {
      stream.readAll(policy.dataUnits() * policy.cellBytes(), random);
    }
  }

  private static int sumOfSquares(Multiset<String> blocks) {
    return blocks.entrySet().stream().mapToInt(node -> node.getCount() * node.getCount()).sum();
  }

  /** How many of the file's data blocks each node has. */
  private static Multiset<String> dataBlocks(String path) throws IOException {
    HdfsFile file = cluster.file(path);
    return file.groups().stream()
        .flatMap(group -> group.blocks().stream())
        .filter(block -> block.index() < file.policy().dataUnits())
        .map(InternalBlock::node)
        .collect(Collectors.toCollection(HashMultiset::create));
  }
}
