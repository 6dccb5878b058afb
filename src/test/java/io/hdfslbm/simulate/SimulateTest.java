package io.hdfslbm.simulate;

import static io.hdfslbm.ExitCode.BAD_INPUT;
import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.evidence.EarlierEvidence;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateTest {
  @TempDir Path folder;

  @Test
  void aReadWaitsItsTurn() {
    Queues queues = new Queues(Nodes.of(Clusters.nodes(2, 1)), new double[2], 10);

    assertThat(
            DoubleStream.of(0, 1, 100)
                .map(millis -> queues.serve("dn00", null, millis, 50) - millis))
        .containsExactly(5.0, 9.0, 5.0);
  }

  /**
   * Forty files of 64 MiB are read whole from one node, and would keep a usual disk 86% busy if
   * none were cached.
   */
  @ParameterizedTest
  @CsvSource({"1, true", "64, false"})
  void aSnapshotWithMemoryGivesMillisecondsAndSparesWhatIsCached(long gibibytes, boolean moves)
      throws IOException {
    Path snapshot = folder.resolve("snapshot");
    SnapshotFile.write(
        snapshot,
        Cluster.of(
            null,
            Nodes.of(Clusters.nodes(8, 1)).with(node -> node.withMemory(gibibytes << 30)),
            IntStream.range(0, 40)
                .mapToObj(
                    i ->
                        Clusters.file(
                            "/f" + i,
                            Clusters.group(i, XOR_2_1, 128 * MIB, 0, 1 + i % 7, 1 + (i + 1) % 7)))
                .toList()));
    Random random = new Random(1);
    Path trace =
        Files.writeString(
            folder.resolve("t"),
            "time_ms,path\n"
                + random
                    .ints(2 * 1800, 0, 1_800_000)
                    .mapToObj(millis -> millis + ",/f" + random.nextInt(40))
                    .collect(Collectors.joining("\n")));

    Map<String, JsonNode> rows =
        simulate(
            "--trace",
            trace,
            "--snapshot",
            snapshot,
            "--window",
            "10m",
            "--seeds",
            1,
            "--strategies",
            "auto");

    assertThat(rows.get("auto").get("moves").asDouble() > 0).isEqualTo(moves);
    assertThat(rows.get("random").get("p50Millis").asDouble())
        .isBetween(moves ? 430.0 : 50, moves ? 2000.0 : 60);
    assertThat(rows.get("auto").get("meanRatio").asDouble())
        .isBetween(moves ? 0 : 1.0, moves ? 0.85 : 1.0);
  }

  @Test
  void aLogOfOneWindowIsTooShortForAnyFigure() throws IOException {
    Path log =
        new AuditLines().open("/a", 50).at(3600).open("/a", 50).writeTo(folder.resolve("log"));

    Cli.run("simulate", "--audit-log", log).assertFails(BAD_INPUT, "too short", "--window");
  }

  @Test
  void replaysALogOnASnapshotWithMovesPlannedFromThePastAlone() throws IOException {
    Path snapshot = folder.resolve("snapshot");
    SnapshotFile.write(
        snapshot,
        Clusters.cluster(
            Clusters.nodes(4, 1),
            Clusters.file("/a", Clusters.group(1, XOR_2_1, MIB, 0, 1)),
            Clusters.file("/b", Clusters.group(2, XOR_2_1, MIB, 0, 1))));
    // The two files meet only from the second window on.
    AuditLines log =
        new AuditLines()
            .at(0)
            .open("/a")
            .open("/gone")
            .at(10)
            .open("/a")
            .open("/tmp/b")
            .command("rename", "/tmp/b", "/b")
            .at(20)
            .open("/a")
            .open("/b");

    Map<String, JsonNode> rows =
        simulate(
            "--audit-log",
            log.writeTo(folder.resolve("log")),
            "--snapshot",
            snapshot,
            "--window",
            "10s",
            "--utilisation",
            "0.5",
            "--seeds",
            1);

    // The peak slot has 4 MiB for 4 nodes in 10 s, so at half load a read of 2 MiB takes 10 s.
    assertThat(rows.get("random").get("meanMillis").asDouble())
        .isCloseTo((10_000 + 20_000 + 20_000 + 30_000) / 4.0, within(1e-6));
    assertThat(rows.get("lbm").get("moves").asDouble()).isEqualTo(0.5);
    assertThat(rows.get("lbm").get("bytes").asDouble()).isEqualTo(MIB / 2.0);
    assertThat(rows.get("hindsight").get("meanMillis").asDouble()).isCloseTo(10_000, within(1e-6));
    // The copy takes the hot node as long as a read does, and lands too late to help.
    assertThat(rows.get("lbm").get("meanMillis").asDouble())
        .isCloseTo((10_000 + 20_000 + 30_000 + 40_000) / 4.0, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"paper", "stripe", "cell"})
  void everyStrategyLowersTheObjectiveOfASteadyWorkloadAndHindsightMost(String layout)
      throws IOException {
    Map<String, JsonNode> rows =
        simulate(
            "--synthetic",
            "zipf",
            "--objects",
            24,
            "--layout",
            layout,
            "--degraded-rate",
            0.05,
            "--slot",
            "10m",
            "--seeds",
            1);
    ToDoubleFunction<String> objective = name -> rows.get(name).get("objective").asDouble();

    assertThat(rows)
        .containsOnlyKeys(
            "random", "best-of-1000", "mean-greedy", "lbm", "break-out", "auto", "hindsight");
    for (String name : List.of("best-of-1000", "mean-greedy", "lbm", "break-out", "auto")) {
      assertThat(objective.applyAsDouble(name))
          .as(name)
          .isStrictlyBetween(
              objective.applyAsDouble("hindsight"), objective.applyAsDouble("random"));
    }
    assertThat(rows.get("auto").get("moves").asDouble())
        .isLessThan(rows.get("lbm").get("moves").asDouble() / 2);
  }

  @Test
  void sweepsBudgetAndUtilisationAndGivesTheSameCsvEachTime() {
    Object[] args = {
      "simulate",
      "--synthetic",
      "shifting",
      "--objects",
      20,
      "--strategies",
      "lbm",
      "--budgets",
      "1,3",
      "--utilisation",
      "0.2,0.9",
      "--seeds",
      2,
      "--format",
      "csv"
    };

    String csv = Cli.run(args).assertOk().out();

    assertThat(csv.lines())
        .hasSize(1 + 2 * 2 * 3)
        .first()
        .isEqualTo(
            "strategy,budget,utilisation,seed,meanMillis,p50Millis,p99Millis,objective,moves,bytes");
    assertThat(csv).containsPattern("lbm,1,0.9,2,.*,1.0,1048576.0").isEqualTo(Cli.run(args).out());
  }

  @Test
  void saysWhatShareOfTheInputItReplays() throws IOException {
    Path log =
        new AuditLines()
            .open("/a", 2)
            .open("/rare")
            .open("/deleted", 5)
            .command("delete", "/deleted", null)
            .at(10)
            .open("/a", 2)
            .writeTo(folder.resolve("log"));

    assertThat(
            Cli.run(
                    "simulate",
                    "--audit-log",
                    log,
                    "--window",
                    "10s",
                    "--objects",
                    1,
                    "--strategies",
                    "auto")
                .assertOk()
                .out())
        .contains("4 reads of 1 object", "40.0% of the input's reads");
  }

  @Test
  void replayedVisitsAverageToThePlannersCosts() {
    BlockGroup[] groups = {
      Clusters.group(1, Clusters.RS_3_2, 6 * MIB, 0, 1, 2, 3, 4),
      Clusters.group(2, Clusters.RS_3_2, 4 * MIB, -1, 6, 7, 8, 9)
    };
    Cluster cluster = Clusters.cluster(Clusters.nodes(10, 1), Clusters.file("/a", groups));
    Trace.Builder reads = new Trace.Builder(Optional::of);
    reads.add("/a", 0);
    Placement store = Placement.of(cluster, reads.build(1), EarlierEvidence.NONE);
    ReadCost cost = new ReadCost(5 * MIB, MIB, 0.2, false);
    ReadSampler visits = new ReadSampler(cost, 1);

    double[] bytes = new double[10];
    IntStream.range(0, 40_000)
        .forEach(
            i ->
                visits.of(
                    store,
                    0,
                    (any, block, each) ->
                        bytes[cluster.nodes().positionOf(block.node())] += each / 40_000));

    for (BlockGroup group : groups) {
      double[] expected =
          cost.spread(cost.ofSplit(10 * MIB, group, cost.bytesPerOpen()), group, cluster.nodes());
      for (int i = 0; i < expected.length; i++) {
        assertThat(bytes[cluster.nodes().positionOf(group.blocks().get(i).node())])
            .isCloseTo(expected[i], withinPercentage(4));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time_ms,path,bytes\n9,\"/a,\"\"b\"\"\",1\n3,/c,1\n5,/c,1",
        "\uFEFF\r\nPath; Time_ms\r\n\"/a,\"\"b\"\"\" ;9.0\r\n;\r\n/c;3\r\n /c;5;\r\n\r\n",
        "sep=;\nReads, by time\n\nTime (ms);Path\n9E+0;\"/a,\"\"b\"\"\"\n3;/c\n5;/c"
      })
  void readsATraceHoweverItWasSaved(String csv) throws IOException {
    Trace.Builder reads = new Trace.Builder(Optional::of);

    CsvTrace.read(Files.writeString(folder.resolve("t"), csv), reads);

    Trace trace = reads.build(10);
    assertThat(
            IntStream.range(0, trace.reads())
                .mapToObj(read -> trace.millis(read) + trace.names().get(trace.object(read))))
        .containsExactly("3/c", "5/c", "9/a,\"b\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,b~1,/a|names the columns",
        "time_ms,path~1,/a~1.5,/a|in row 3, time_ms is \"1.5\"",
        "time_ms,path~1.000,/a|not a whole number",
        "time_ms,path~1.76726E+12,/a|not a whole number",
        "time_ms,path~1,/a,b|more fields",
        "time_ms,path~1,\"/a|never closed",
        "time_ms,path|no reads",
        "time_ms,path~1,/a|more than one window"
      })
  void explainsATraceThatIsNoUse(String csv, String complaint) throws IOException {
    Cli.run("simulate", "--trace", Files.writeString(folder.resolve("t"), csv.replace("~", "\r\n")))
        .assertFails(BAD_INPUT, complaint);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--nodes=8",
        "--racks=0",
        "--ec-policy=RS",
        "--utilisation=70",
        "--what-if=dn99=gone",
        "--what-if=dn1=0",
        "--seeds=0",
        "--objects=0",
        "--budgets=-1",
        "--objects=60000"
      })
  void explainsABadOption(String option) {
    Cli.run("simulate", "--synthetic", "zipf", option)
        .assertFails(BAD_INPUT, option.replaceFirst("=.*", ""), "Give");
  }

  @Test
  void aSlowNodeIsOverloadedUntilItsBlocksMove() throws IOException {
    Function<String, Cli> with =
        speed ->
            Cli.run(
                "simulate",
                "--synthetic=uniform",
                "--seeds=1",
                "--strategies=auto",
                "--ec-policy=rs-6-3-1024K",
                "--utilisation=30%",
                "--format=json",
                "--what-if=dn3=" + speed);

    JsonNode usual = with.apply("1").assertOk().json().get("results");
    JsonNode slow = with.apply("0.1").assertOk().json().get("results");

    assertThat(usual.at("/0/utilisation").asDouble()).isEqualTo(0.3);
    assertThat(usual.at("/0/overloadedNodes").asInt()).isZero();
    assertThat(slow.at("/0/overloadedNodes").asInt()).isEqualTo(1);
    assertThat(slow.at("/1/meanMillis").asDouble()).isLessThan(slow.at("/0/meanMillis").asDouble());
  }

  private static Map<String, JsonNode> simulate(Object... options) throws IOException {
    Map<String, JsonNode> rows = new HashMap<>();
    Cli.run(
            Stream.concat(Stream.of("simulate", "--format", "json"), Arrays.stream(options))
                .toArray())
        .assertOk()
        .json()
        .get("results")
        .forEach(row -> rows.put(row.get("strategy").asText(), row));
    return rows;
  }
}
