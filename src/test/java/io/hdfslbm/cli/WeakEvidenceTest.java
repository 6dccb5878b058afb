package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ObjectArrays;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.SnapshotFile;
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
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Eight files of one cell have their data on the first of twelve nodes. The log covers half an
 * hour.
 */
class WeakEvidenceTest {
  private static final int SECONDS = 1800;
  private static final int FILES = 8;

  @TempDir Path folder;
  private final AuditLines log = new AuditLines();
  private final StringBuilder trace = new StringBuilder();

  @BeforeEach
  void saveSnapshot() {
    SnapshotFile.write(
        folder.resolve("snapshot"),
        Clusters.cluster(
            Clusters.nodes(12, 1),
            IntStream.range(0, 2 * FILES)
                .mapToObj(
                    i ->
                        Clusters.file(
                            "/f" + i,
                            Clusters.group(
                                -16L * (i + 1), RS_3_2, MIB, i < FILES ? 0 : i - 4, 1, 2)))
                .toArray(HdfsFile[]::new)));
  }

  /** /f0 is never opened, /f1 once, and the others for each read. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbm"})
  void blocksThatStreamsReadStayUnlessClientsRefresh(String algorithm) throws IOException {
    log.at(0).open("/f1");
    for (int second = 0; second < SECONDS; second += 2) {
      for (int file = 0; file < 4; file++) {
        if (file > 1 && second % 20 == 0) {
          log.at(second).open("/f" + file);
        }
        // A task reads for up to half a minute after its open.
        trace(second, file, file < 2 ? 3 : 1);
      }
    }
    Object[] options = {"--client-trace", saveTrace(), "--algorithm=" + algorithm, "--min-wait=0s"};

    assertThat(moved(run("plan", options))).containsExactlyInAnyOrder("/f2", "/f3");
    assertThat(text("plan", options))
        .contains("dfs.client.refresh.read-block-locations.ms")
        .doesNotContain("--algorithm lbm");
    assertThat(text("explain", "/f1", options[0], options[1]))
        .contains("long-open-streams: streams that stay open");
    Cli promised =
        run("plan", "--clients-refresh", "1m", options[0], options[1], options[2], options[3]);
    assertThat(moved(promised)).containsAnyOf("/f0", "/f1");
    assertThat(promised.json().has("advice")).isFalse();
  }

  @Test
  void withoutATraceAFileThatWasOpenedOnceStaysOnANodeWhoseReadsNoOpenExplains()
      throws IOException {
    log.at(0).open("/f0", 3);
    everyFewSeconds(second -> log.open(second % 300 == 0 ? "/f1" : "/f9"));
    Object[] options = {
      "--algorithm",
      "lbm",
      "--datanode-metrics",
      counters(node -> node == 0 ? 50 : node == 5 ? 0.2 : 0)
    };

    assertThat(moved(run("plan", options))).containsExactly("/f1");
    assertThat(text("plan", options[2], options[3]))
        .contains("streams that stay open")
        .doesNotContain("--algorithm lbm");
  }

  @Test
  void theOpensOfARefresherAreNoDemand() throws IOException {
    Random random = new Random(1);
    TreeMap<Double, String> lines = new TreeMap<>();
    for (int client = 0; client < 5; client++) {
      for (double second = 60 * random.nextDouble();
          second < SECONDS;
          second += 54 + 12 * random.nextDouble()) {
        lines.put(
            second,
            new AuditLines()
                .at(second)
                .open("/f0")
                .toString()
                .replace("192.0.2.7", "192.0.2." + client));
      }
    }
    random
        .doubles(300, 0, SECONDS)
        .forEach(second -> lines.put(second, new AuditLines().at(second).open("/f1").toString()));
    lines.values().forEach(log::raw);

    assertThat(run("explain", "/f0").json().get("reads").asInt()).isGreaterThan(140);
    assertThat(run("explain", "/f0", "--clients-refresh", "1m").json().get("reads").asInt())
        .isEqualTo(10);
    assertThat(run("explain", "/f1", "--clients-refresh", "1m").json().get("reads").asInt())
        .isGreaterThan(295);
  }

  @Test
  void autoLeavesHeatThatHasEndedButNotAJobThatComesBack() throws IOException {
    everyFewSeconds(
        second -> {
          log.open("/f9");
          IntStream.range(0, 4)
              .filter(file -> second < 900)
              .forEach(file -> log.open("/f" + file, 3));
          IntStream.range(4, 8)
              .filter(file -> second % 500 < 50 && second < 1100)
              .forEach(file -> log.open("/f" + file, 9));
        });

    assertThat(moved(run("plan"))).isNotEmpty().isSubsetOf("/f4", "/f5", "/f6", "/f7");
    assertThat(text("plan")).contains("Left out 4 files whose reads have ended");
    assertThat(text("explain", "/f0")).contains("Its reads have ended");
    assertThat(moved(run("plan", "--algorithm", "lbm"))).containsAnyOf("/f0", "/f1", "/f2", "/f3");
  }

  @ParameterizedTest
  @CsvSource({"2, 4200, false", "2, 7200, true", "25, 4200, false"})
  void heatThatHasEndedMovesNothingThoughATrickleGoesOn(
      int restSeconds, int hotUntil, boolean moves) throws IOException {
    Random random = new Random(1);
    for (int second = 0; second < 7200; second++) {
      log.at(second);
      for (int file = 0; file < 2 * FILES; file++) {
        // The first four share a node, and then have less load together than the mean node.
        double rate = file >= 4 ? 0.02 : second < hotUntil ? 1.0 / restSeconds : 0.002;
        log.open("/f" + file, random.nextDouble() < rate && (file < 4 || file >= 8) ? 1 : 0);
      }
    }

    assertThat(
            moved(run("plan", "--exclude", "dn03")).stream()
                .anyMatch(path -> path.matches("/f[0-3]")))
        .isEqualTo(moves);
  }

  @Test
  void anExcludedUsersReadsExplainTheCountersAndAreLoadButMoveNothing() throws IOException {
    everyFewSeconds(
        second -> {
          IntStream.range(0, 4).forEach(file -> log.by("etl").open("/f" + file));
          IntStream.of(4, 8, 9, 10, 11, 12).forEach(file -> log.by("backup").open("/f" + file, 4));
        });
    Path counters = counters(node -> node == 0 ? 1.6 : node >= 4 && node <= 8 ? 0.8 : 0);

    JsonNode plan = run("plan", "--exclude-user", "backup", "--datanode-metrics", counters).json();

    assertThat(plan.at("/demand/fit/explained").asDouble()).isGreaterThan(0.95);
    assertThat(plan.at("/demand/reads").asInt()).isEqualTo(4 * SECONDS / 5);
    assertThat(plan.at("/nodes/0/meanBefore").asDouble()).isCloseTo(3.2, within(0.1));
    assertThat(plan.get("moves").findValuesAsText("path"))
        .containsExactlyInAnyOrder("/f0", "/f1", "/f2", "/f3");
    assertThat(plan.get("moves").findValuesAsText("to"))
        .doesNotContain("dn04", "dn05", "dn06", "dn07", "dn08");
  }

  @Test
  void aFrozenNodeIsNeitherDrainedNorFilled() throws IOException {
    everyFewSeconds(second -> IntStream.range(0, 2 * FILES).forEach(file -> log.open("/f" + file)));

    Cli frozenTarget =
        run(
            "plan",
            "--algorithm",
            "lbm",
            "--datanode-metrics",
            counters(node -> node == 0 ? 1.6 : node > 4 ? 0.2 : 0));
    Cli frozenSource =
        run(
            "plan",
            "--algorithm",
            "lbm",
            "--datanode-metrics",
            counters(node -> node > 3 ? 0.2 : 0));

    assertThat(frozenTarget.err()).contains("the counters of host4:9866 stand still");
    assertThat(frozenTarget.json().get("moves").findValuesAsText("to"))
        .isNotEmpty()
        .doesNotContain("dn04");
    assertThat(frozenSource.json().get("moves").findValuesAsText("from")).doesNotContain("dn00");
  }

  @Test
  void aFileOfCountersSaysWhatItLacks() throws IOException {
    everyFewSeconds(second -> log.open("/f0"));
    Path file = counters(node -> 1);
    String whole = Files.readString(file);

    Files.writeString(
        file, whole.replaceFirst(",dn03,60,", ",dn03,NaN,").replaceFirst(",dn04,60,", ",dn04,,"));
    assertThat(run("plan", "--datanode-metrics", file).err()).contains("left out 2 rows");
    Files.writeString(file, whole.replaceFirst(",dn03,600,\\d+,\\d+,\\d+", ",dn03,0,0,0,0"));
    assertThat(run("plan", "--datanode-metrics", file).err())
        .contains("left out 1 sample", "host3:9866 at 2026-01-01");
    Files.writeString(file, whole.replaceAll("(?m)^\\d+,dn(?!00).*\\n", ""));
    assertThat(text("plan", "--datanode-metrics", file))
        .contains("11 of 12 DataNodes have no counters")
        .doesNotContain("explain 100%");
    Random random = new Random(1);
    Files.writeString(
        file,
        Pattern.compile("(,dn\\d+),.*")
            .matcher(whole)
            .replaceAll(row -> "$1," + random.nextInt(99) + ",0,0,0"));
    command("plan", "--datanode-metrics", file)
        .assertFails(ExitCode.BAD_INPUT, "not running totals");
  }

  @Test
  void speedsInSomeUnitAreRefusedUnlessEveryNodeHasOne() throws IOException {
    log.open("/f0");
    Path some = Files.writeString(folder.resolve("some"), "host3 90\nhost7 110\n");
    Path all =
        Files.write(
            folder.resolve("all"),
            IntStream.range(0, 12).mapToObj(i -> "host" + i + " " + (90 + i)).toList());

    command("plan", "--node-speeds", some)
        .assertFails(ExitCode.BAD_INPUT, "speeds are relative to 1");
    command("plan", "--node-speeds", all).assertOk();
  }

  private void everyFewSeconds(IntConsumer lines) {
    for (int second = 0; second < SECONDS; second += 5) {
      log.at(second);
      lines.accept(second);
    }
  }

  private void trace(int second, int file, int reads) {
    trace.append(
        Units.format(
                "%s DEBUG DataNode.clienttrace: src: /192.0.2.1:9866, dest: /192.0.2.7:1, bytes: 65536, op: HDFS_READ, cliID: c, offset: 0, srvID: dn00, blockid: BP-1:blk_%d_1, duration(ns): 1\n",
                AuditLines.START.plusSeconds(second), -16L * (file + 1))
            .repeat(reads));
  }

  private Path saveTrace() throws IOException {
    return Files.writeString(folder.resolve("trace"), trace);
  }

  /**
   * A read takes 10 ms, so at a disk that is 90% busy it waits 45 ms. The log is read a little
   * before the counters are.
   */
  @ParameterizedTest
  @ValueSource(ints = {60, 57, 53})
  void aShortLogThatEndsWithinASlotHasTheWaitThatWasMeasured(int seconds) throws IOException {
    for (int open = 0; open < 90 * seconds; open++) {
      log.at(open / 90.0).open("/f" + open % FILES);
    }
    List<Sample> samples = new ArrayList<>();
    for (int second = 0; second <= 60; second += 10) {
      for (int node = 0; node < 12; node++) {
        long reads = node == 0 ? 90L * second : 0;
        samples.add(
            new Sample(
                Clusters.id(node),
                AuditLines.START.plusSeconds(second).toEpochMilli(),
                reads,
                reads * MIB,
                0,
                55 * reads,
                0,
                0,
                0,
                0,
                0,
                List.of()));
      }
    }
    CountersCsv.write(folder.resolve("counters"), samples, List.of());

    assertThat(
            run("explain", "--node", "host0", "--datanode-metrics", folder.resolve("counters"))
                .json()
                .get("waitMillis")
                .asDouble())
        .isBetween(30.0, 60.0);
  }

  private Path counters(IntToDoubleFunction readsPerSecond) {
    List<Sample> samples = new ArrayList<>();
    for (int second = 0; second <= SECONDS; second += 60) {
      for (int node = 0; node < 12; node++) {
        long reads = Math.round(second * readsPerSecond.applyAsDouble(node));
        samples.add(
            new Sample(
                Clusters.id(node),
                AuditLines.START.plusSeconds(second).toEpochMilli(),
                reads,
                reads * MIB,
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

  private static List<String> moved(Cli plan) throws IOException {
    return plan.json().get("moves").findValuesAsText("path");
  }

  private Cli run(String name, Object... options) throws IOException {
    return command(name, ObjectArrays.concat(options, "--format=json")).assertOk();
  }

  private String text(String name, Object... options) throws IOException {
    return command(name, options).assertOk().out();
  }

  private Cli command(String name, Object... options) throws IOException {
    return Cli.run(
        Stream.of(
                Stream.of(name),
                Arrays.stream(options),
                Stream.of(
                    "--snapshot",
                    folder.resolve("snapshot"),
                    "--log-time-zone",
                    "UTC",
                    "--audit-log",
                    log.writeTo(folder.resolve("log"))))
            .flatMap(each -> each)
            .toArray());
  }
}
