package io.hdfslbm.verdict;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.BY_WAITING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ObjectArrays;
import com.google.common.collect.Streams;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The two changes in the readers that are easiest to take for a round's doing. Each disk takes 20
 * ms for a read.
 */
@Tag("slow")
class VerdictIT {
  private static final long BYTES = 1000;

  @TempDir Path folder;

  @Test
  void movingABlockThatNobodyReadsNeitherHelpsWhenTheHeatEndsNorHurtsWhenItTurnsToTheParityHolder()
      throws Exception {
    try (LiveCluster cluster = new LiveCluster(LiveCluster.configuration(), 6, 1)) {
      Writes.onFirstNodes(
          cluster.hadoop(), cluster.fs(), List.of("/hot", "/unread"), XOR_2_1, BYTES);
      String parityHolder = cluster.holder("/unread", 2);
      String other = writeWithDataOn(cluster, parityHolder);
      DiskQueues.on(cluster.hadoop()).charge(disk -> 20_000_000);
      Path log = cluster.embedded().startAuditLog();
      AtomicReference<String> hot = new AtomicReference<>("/hot");
      ScheduledExecutorService readers = Executors.newScheduledThreadPool(3);
      try {
        List<Future<?>> reading =
            Stream.<Future<?>>generate(
                    () ->
                        readers.scheduleWithFixedDelay(
                            () -> read(cluster, hot.get()), 0, 1, TimeUnit.MILLISECONDS))
                .limit(3)
                .toList();
        Object[] look = {"--audit-log", log, "--slot", "1s", "--max-moves", 0, "--format", "json"};
        Await.until(
            "readers wait",
            () ->
                cluster
                        .runBriskly("run", ObjectArrays.concat(BY_WAITING, look))
                        .assertOk()
                        .json()
                        .at("/waiting/waiting")
                        .asInt()
                    > 0);

        JsonNode applied =
            cluster
                .runBriskly(
                    "apply",
                    LiveCluster.savePlan(
                        folder.resolve("plan"), null, cluster.move("/unread", 0, true)),
                    "--format",
                    "json")
                .assertOk()
                .json();
        hot.set(other);

        try (RunningDaemon daemon =
            RunningDaemon.withShortPeriods(
                "-fs",
                cluster.hadoop().getURI(),
                cluster.httpOption(),
                BY_WAITING,
                "--audit-log",
                log,
                "--slot",
                "1s",
                "--window",
                "2m",
                "--interval",
                "1h",
                "--max-moves",
                0)) {
          daemon.await(
              "the round is measured",
              () -> !Double.isNaN(daemon.metric("wait_with_round_seconds")));
          JsonNode measured =
              Streams.stream(daemon.status().get("rounds"))
                  .filter(round -> round.get("round").equals(applied.get("round")))
                  .findAny()
                  .orElseThrow()
                  .get("measured");

          assertThat(measured.get("verdict").asText())
              .as(measured.toString())
              .isIn("unknown", "no-change");
          assertThat(measured.at("/waited/withMillis").asDouble())
              .isCloseTo(measured.at("/waited/withoutMillis").asDouble(), within(1.0));
          assertThat(measured.at("/before/millisPerRead").asDouble()).isGreaterThan(25);
          assertThat(daemon.metric("paused")).isZero();
        }
        assertThat(reading).noneMatch(Future::isDone);
      } finally {
        readers.shutdown();
        assertThat(readers.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
      }
    }
  }

  private static String writeWithDataOn(LiveCluster cluster, String node) throws Exception {
    for (int i = 0; ; i++) {
      cluster.writeAnywhere("/other" + i, XOR_2_1, BYTES);
      if (cluster.holder("/other" + i, 0).equals(node)) {
        return "/other" + i;
      }
    }
  }

  private static void read(LiveCluster cluster, String file) {
    try {
      assertThat(cluster.read(file)).isEqualTo(LiveCluster.content(file, BYTES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
