package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The DataNodes' real JMX pages, which answer from a cache for a second here. */
@Tag("slow")
@Tag("hadoop-behaviour")
class CountersIT {
  private static final int BYTES = 100_000;

  @TempDir Path folder;

  @Test
  void aHotSpotOnLongOpenStreamsIsSeenAndGetsNoBlockAndTheRoundIsMeasured() throws Exception {
    LiveCluster cluster = LiveCluster.shared(9);
    List<String> files = IntStream.range(0, 6).mapToObj(i -> "/data/" + i).toList();
    for (String file : files) {
      cluster.write(file, XOR_2_1, BYTES);
    }
    cluster.write("/hbase/region", RS_3_2, 3 * MIB);
    cluster.embedded().awaitQuiet();
    String busy = cluster.holder("/hbase/region", 1);
    Path counters = folder.resolve("counters.csv");

    try (OpenFile region =
        new OpenFile(
            cluster.fs(), "/hbase/region", LiveCluster.content("/hbase/region", 3 * MIB), true)) {
      Path log = cluster.embedded().startAuditLog();
      Callable<?> reads =
          () -> {
            for (String file : files) {
              cluster.read(file);
              region.read((int) MIB, 1000);
            }
            return null;
          };
      Future<Cli> measuring =
          CompletableFuture.supplyAsync(
              () -> run(cluster, "measure", "--for", "3s", "--out", counters, "--format", "json"));
      Await.until("it has measured", () -> reads.call() == null && measuring.isDone());

      JsonNode measured = measuring.get().assertOk().json();
      assertThat(measured.get("likelyToHelp").asBoolean()).as("nobody waits").isFalse();
      assertThat(measured.get("nodes"))
          .filteredOn(node -> node.get("hot").asBoolean())
          .map(node -> node.get("id").asText())
          .containsExactlyInAnyOrder(busy, cluster.holder("/data/0", 0));
      assertThat(
              run(
                      cluster,
                      "plan",
                      "--audit-log",
                      log,
                      "--slot",
                      "1s",
                      "--datanode-metrics",
                      counters)
                  .assertOk()
                  .out())
          .contains("2 of 9 DataNodes are hot");

      // Each sample from here on falls in a pause, so it has whole turns of the reads.
      awaitFreshCounters();
      run(cluster, "apply", LiveCluster.savePlan(folder.resolve("empty"), null)).assertOk();
      log = cluster.embedded().startAuditLog();
      Instant end = Instant.now().plusSeconds(3);
      for (int turn = 0; turn < 20 || Instant.now().isBefore(end); turn++) {
        reads.call();
      }
      awaitFreshCounters();
      JsonNode round =
          run(
                  cluster,
                  "run",
                  "--audit-log",
                  log,
                  "--slot",
                  "1s",
                  "--algorithm",
                  "lbm",
                  "--format",
                  "json")
              .assertOk()
              .json();
      assertThat(round.at("/demand/source").asText()).isEqualTo("counters");
      assertThat(round.at("/demand/fit/fixedShare").asDouble()).isBetween(0.3, 0.6);
      assertThat(round.get("moves").findValuesAsText("to"))
          .hasSizeGreaterThanOrEqualTo(4)
          .doesNotContain(busy);

      Await.until(
          "the round is measured",
          () -> {
            for (int i = 0; i < 10; i++) {
              reads.call();
            }
            return run(cluster, "status", "--format", "json")
                .json()
                .at("/rounds/0")
                .has("measured");
          });
      JsonNode gain = run(cluster, "status", 1, "--format", "json").json().get("measured");
      assertThat(gain.at("/before/hottestOverMean").asDouble()).isBetween(4.0, 5.5);
      assertThat(gain.at("/after/reads").asLong()).isPositive();
    }
  }

  private static void awaitFreshCounters() throws Exception {
    Instant fresh = Instant.now().plus(Cli.SHORT.sampleGap());
    Await.until("the cache has expired", () -> Instant.now().isAfter(fresh));
  }

  private static Cli run(LiveCluster cluster, String command, Object... args) {
    return Cli.runWith(
        Cli.SHORT,
        Stream.concat(
                Stream.of(command, "-fs", cluster.hadoop().getURI(), LiveCluster.BY_LOAD),
                Arrays.stream(args))
            .toArray());
  }
}
