package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.CountersCsv;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Thirty Parquet files on twelve nodes, each opened once a second for two minutes. In truth an open
 * makes one small read, of data index 1, which the first guess does not expect.
 */
class RecordedCountersTest {
  private static final int NODES = 12;
  private static final int SECONDS = 120;

  @TempDir Path folder;
  private final HdfsFile[] files = new HdfsFile[30];
  private Path log;
  private Path snapshot;

  @BeforeEach
  void save() throws IOException {
    Random random = new Random(3);
    AuditLines lines = new AuditLines();
    Arrays.setAll(
        files,
        i ->
            Clusters.file(
                "/t/" + i + ".parquet",
                Clusters.group(
                    i, RS_3_2, 2 * MIB, random.ints(0, NODES).distinct().limit(4).toArray())));
    for (int second = 0; second < SECONDS; second++) {
      for (HdfsFile file : files) {
        lines.at(second).open(file.path());
      }
    }
    log = lines.writeTo(folder.resolve("log"));
    snapshot = folder.resolve("snapshot");
    SnapshotFile.write(snapshot, Clusters.cluster(Clusters.nodes(NODES, 1), files));
  }

  @Test
  void thePlanHasTheLoadThatWasCountedAndSaysSo() throws IOException {
    JsonNode plan = plan(counters(this::footers), "--format", "json").assertOk().json();

    assertThat(plan.at("/demand/source").asText()).isEqualTo("counters");
    assertThat(plan.at("/demand/reads").asInt()).isEqualTo(30 * SECONDS);
    assertThat(plan.at("/demand/fit/explained").asDouble()).isGreaterThan(0.9);
    plan.get("nodes")
        .forEach(
            node ->
                assertThat(node.get("meanBefore").asDouble())
                    .isCloseTo(
                        footers(Integer.parseInt(node.get("id").asText().substring(2))),
                        within(0.01)));
    assertThat(plan.get("moves").findValuesAsText("index")).isNotEmpty().containsOnly("1");
    assertThat(plan(counters(this::footers)).out())
        .contains("fitted to the counters of 12 DataNodes")
        .doesNotContain("Lower bound");
    assertThat(plan("off").out()).contains("The load is an estimate");
  }

  @Test
  void aNodesOwnLoadIsNotBlamedOnItsFilesAndItGetsNoBlock() throws IOException {
    int busy = Integer.parseInt(files[0].groups().get(0).blocks().get(1).node().substring(2));
    Path counters = counters(node -> footers(node) + (node == busy ? 40 : 0));

    JsonNode plan = plan(counters, "--format", "json").assertOk().json();
    JsonNode explained =
        run("explain", counters, "/t/0.parquet", "--format", "json").assertOk().json();

    assertThat(plan.at("/nodes/0/meanBefore").asDouble())
        .isCloseTo(footers(busy) + 40, within(0.01));
    assertThat(plan.get("moves").findValuesAsText("to"))
        .isNotEmpty()
        .doesNotContain(Clusters.id(busy));
    assertThat(plan.at("/moves/0/from").asText()).isEqualTo(Clusters.id(busy));
    assertThat(explained.get("load").asDouble()).isBetween(0.8, 1.3);
  }

  @Test
  void autoHoldsBackOnAPoorFitAndLbmDoesNot() throws IOException {
    Path unrelated = counters(node -> node % 3 == 0 ? 20 : 0.5);

    assertThat(plan(unrelated).assertOk().out()).contains("No moves", "explain only");
    assertThat(plan(unrelated, "--algorithm", "lbm").assertOk().out()).doesNotContain("No moves");
  }

  @Test
  void aRestartAGapAndASilentNodeChangeLittle() throws IOException {
    List<Sample> samples = new ArrayList<>();
    for (Sample sample : Counters.read(counters(this::footers), Progress.NONE).samples()) {
      long second = (sample.timeMillis() - AuditLines.START.toEpochMilli()) / 1000;
      long lost = sample.node().equals("dn00") && second >= 60 ? Math.round(60 * footers(0)) : 0;
      if (!sample.node().equals("dn01")
          && !(sample.node().equals("dn02") && second > 20 && second < 90)) {
        samples.add(
            new Sample(
                sample.node(),
                sample.timeMillis(),
                sample.reads() - lost,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                List.of()));
      }
    }
    CountersCsv.write(folder.resolve("rough"), samples, List.of());

    JsonNode plan = plan(folder.resolve("rough"), "--format", "json").assertOk().json();

    assertThat(plan.at("/demand/fit/nodes").asInt()).isEqualTo(NODES - 1);
    plan.get("nodes")
        .forEach(
            node ->
                assertThat(node.get("meanBefore").asDouble())
                    .isCloseTo(
                        footers(Integer.parseInt(node.get("id").asText().substring(2))),
                        within(0.5)));
  }

  @Test
  void aSilentNodeHasTheFixedLoadOfTheOthers() throws IOException {
    Path file = counters(node -> footers(node) + 500);
    CountersCsv.write(
        file,
        Counters.read(file, Progress.NONE).samples().stream()
            .filter(sample -> !sample.node().equals("dn01"))
            .toList(),
        List.of());

    assertThat(
            plan(file, "--format", "json").assertOk().json().get("nodes").findValues("meanBefore"))
        .allMatch(load -> load.asDouble() > 400);
  }

  @Test
  void simulateReplaysTheFittedLoad() throws IOException {
    Cli cli =
        run(
                "simulate",
                counters(node -> footers(node) + (node == 0 ? 5 : 0)),
                "--window",
                "1m",
                "--strategies",
                "lbm",
                "--seeds",
                1,
                "--format",
                "json")
            .assertOk();

    assertThat(cli.json().at("/firstRound/nodes/0/meanBefore").asDouble())
        .isCloseTo(footers(0) + 5, within(0.1));
    assertThat(cli.json().at("/results/1/p99Ratio").asDouble()).isLessThan(1);
    Cli.run("simulate", "--synthetic", "zipf", "--datanode-metrics", folder.resolve("counters"))
        .assertFails(ExitCode.BAD_INPUT, "--snapshot");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(?s).*|''|names the columns time_ms",
        "BytesRead|Bytes|names the columns",
        "(?s)(\\n.*?\\n).*|$1|no two samples",
        ",0,0,0\\n\\z|''|there is no BytesRead",
        "\\d,0,0,0\\n\\z|,0,0,0|is cut off",
        ",0,0,0\\n|',-1,0,0\n'|not a whole number",
        ",dn|,other|by their hosts or their UUIDs",
        "(?m)^1767|1667|--log-time-zone"
      })
  void aBrokenOrUnrelatedFileIsRefusedWithItsCause(
      String pattern, String replacement, String complaint) throws IOException {
    Path file = counters(node -> 2);
    Files.writeString(file, Files.readString(file).replaceAll(pattern, replacement));

    plan(file).assertFails(ExitCode.BAD_INPUT, "is not a usable metrics file", complaint);
  }

  @Test
  void thePlanIsNotSavedOverTheCounters() throws IOException {
    Path file = counters(node -> 2);

    plan(file, "--out", file).assertFails(ExitCode.BAD_INPUT, "also an input");
  }

  /** Reads a second, which at a seek each is also MiB/s. */
  private double footers(int node) {
    return (double)
        Arrays.stream(files)
            .filter(file -> file.groups().get(0).blocks().get(1).node().equals(Clusters.id(node)))
            .count();
  }

  private Path counters(IntToDoubleFunction readsPerSecond) {
    List<Sample> samples = new ArrayList<>();
    for (int second = 0; second <= SECONDS; second += 10) {
      for (int node = 0; node < NODES; node++) {
        samples.add(
            new Sample(
                Clusters.id(node),
                AuditLines.START.plusSeconds(second).toEpochMilli(),
                Math.round(second * readsPerSecond.applyAsDouble(node)),
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                List.of()));
      }
    }
    CountersCsv.write(folder.resolve("counters"), samples, List.of());
    return folder.resolve("counters");
  }

  private Cli plan(Object counters, Object... options) {
    return run("plan", counters, options);
  }

  private Cli run(String command, Object counters, Object... options) {
    return Cli.run(
        Stream.of(
                Stream.of(command),
                Arrays.stream(options),
                Stream.of(
                    "--snapshot",
                    snapshot,
                    "--audit-log",
                    log,
                    "--log-time-zone",
                    "UTC",
                    "--datanode-metrics",
                    counters))
            .flatMap(each -> each)
            .toArray());
  }
}
