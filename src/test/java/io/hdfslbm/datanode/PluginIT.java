package io.hdfslbm.datanode;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.ObjectArrays;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import io.hdfslbm.testing.OwnTrace;
import io.hdfslbm.testing.RegionServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Nine DataNodes of two disks have the plugin. An admin's own client trace checks what it counts.
 */
@Tag("slow")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PluginIT {
  private static final List<String> FILES =
      IntStream.range(0, 6).mapToObj(i -> "/hbase/" + i).toList();

  private static OwnTrace trace;
  private static LiveCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    LiveCluster.closeShared();
    trace = new OwnTrace();
    cluster = new LiveCluster(OwnTrace.withPlugin(LiveCluster.configuration()), 9, 3, 2);
  }

  @AfterAll
  static void stop() {
    cluster.close();
    trace.close();
  }

  @Test
  @Tag("hadoop-behaviour")
  @Order(1)
  void countsWhatTheTraceShowsWithAbandonedReadsAndOnTheRightDisks() throws Exception {
    cluster.write("/striped", RS_3_2, 14 * MIB);
    try (OutputStream out =
        cluster.fs().create(LiveCluster.path("/long"), true, 4096, (short) 1, 64 * MIB)) {
      out.write(new byte[32 << 20]);
    }
    cluster.read("/striped");
    try (InputStream in = cluster.fs().open(LiveCluster.path("/long"))) {
      assertThat(in.read()).isZero();
      // The client dawdles.
      Thread.sleep(1000);
    }
    long abandoned = cluster.file("/long").groups().get(0).id();
    Await.until(
        "the DataNode notices",
        () -> trace.totals().keySet().stream().anyMatch(key -> key.contains(abandoned)));
    Path recording = folder.resolve("counts.csv");

    JsonNode measured =
        cluster
            .runBriskly("measure", "--for", "1s", "--out", recording, "--format", "json")
            .assertOk()
            .json();

    assertThat(measured.get("plugins").asInt()).isEqualTo(9);
    assertThat(measured.has("disksUnseen")).isFalse();
    assertThat(OwnTrace.totalsIn(recording)).hasSizeGreaterThan(8).isEqualTo(trace.totals());
    assertThat(Maps.filterKeys(trace.totals(), key -> key.contains(abandoned)).values())
        .singleElement()
        .matches(sums -> sums.get(1) < 32 * MIB);
    assertThat(
            Counters.read(recording, Progress.NONE).blocks().stream()
                .flatMap(node -> node.rows().stream()))
        .filteredOn(row -> row.block() == abandoned)
        .singleElement()
        .satisfies(row -> assertThat(row.micros(0)).isBetween(1L, 900_000L));
    BlockGroup group = cluster.firstGroup("/striped");
    assertThat(
            Counters.read(recording, Progress.NONE).blocks().stream()
                .flatMap(node -> node.rows().stream()))
        .filteredOn(row -> row.block() == group.id())
        .extracting(BlockCounts.Row::volume)
        .containsExactly(group.copiesOf(0).get(0).volume());

    cluster.fs().delete(LiveCluster.path("/striped"), false);
    cluster.fs().delete(LiveCluster.path("/long"), false);
  }

  @Test
  @Tag("hadoop-behaviour")
  @Order(2)
  void aClientsNameIsNoFormatStringAndItsReadsAreCounted() throws Exception {
    cluster.write("/small", RS_3_2, 1000);
    cluster.embedded().awaitQuiet();
    List<Object> block = List.of(cluster.holder("/small", 0), cluster.firstGroup("/small").id());
    List<String> names =
        List.of(
            "%1$200000000d",
            "%s%s%s%s", "100%", "%n [Sending block BP:blk_1_1]", "x".repeat(100_000));
    for (String name : names) {
      Configuration conf = new Configuration(cluster.fs().getConf());
      conf.set("mapreduce.task.attempt.id", name);
      try (FileSystem fs = FileSystem.newInstance(cluster.hadoop().getURI(), conf);
          OpenFile stream = new OpenFile(fs, "/small", LiveCluster.content("/small", 1000), true)) {
        stream.read(0, 1000);
      }
    }

    Path recording = folder.resolve("counts.csv");
    cluster.runBriskly("measure", "--for", "1s", "--out", recording).assertOk();

    assertThat(OwnTrace.totalsIn(recording)).containsEntry(block, List.of(5L, 5000L));
    assertThat(trace.totals()).as("what Hadoop formatted").doesNotContainKey(block);
    cluster.fs().delete(LiveCluster.path("/small"), false);
  }

  @Test
  void roundsHalveTheReadsOfANodeThatStreamsKeepHotWithNoTraceAndNoOpen() throws Exception {
    for (String file : FILES) {
      cluster.write(file, RS_3_2, 3 * MIB);
    }
    cluster.embedded().awaitQuiet();
    StripeState before = cluster.stripes(FILES);
    String hot = cluster.holder(FILES.get(0), 0);

    // Without a wait to shorten, no round helps.
    DiskQueues.on(cluster.hadoop()).charge(disk -> 3_000_000);
    try (RegionServer server = new RegionServer(cluster, FILES, 1000)) {
      Path log = cluster.embedded().startAuditLog();
      server.awaitSeconds(12);
      Multiset<Object> first = readsOf(server);
      Object[] options = {
        "--audit-log", log, "--clients-refresh", "1s", "--window", "10s", "--slot", "1s"
      };
      assertThat(cluster.runBriskly("doctor", "--audit-log", log, "--clients-refresh", "1s").out())
          .contains("answers on 9 of 9", "Their blocks may move.");
      cluster.runBriskly("measure", "--for", "1s", "--out", folder.resolve("counts")).assertOk();
      cluster
          .runBriskly("snapshot", "--audit-log", log, "--out", folder.resolve("snapshot"))
          .assertOk();
      JsonNode offline =
          Cli.run(
                  ObjectArrays.concat(
                      new Object[] {
                        "plan",
                        LiveCluster.BY_LOAD,
                        "--format",
                        "json",
                        "--snapshot",
                        folder.resolve("snapshot"),
                        "--datanode-metrics",
                        folder.resolve("counts")
                      },
                      options,
                      Object.class))
              .assertOk()
              .json();
      assertThat(offline.at("/demand/source").asText()).isEqualTo("plugin");
      assertThat(offline.get("moves").findValuesAsText("from")).contains(hot);

      cluster.runBriskly("run", options).assertOk();
      server.awaitSeconds(3);

      Multiset<Object> second = readsOf(server);
      assertThat((double) first.count(hot) / first.size()).isGreaterThan(0.9);
      assertThat((double) second.count(hot) / second.size()).isLessThan(0.45);
      assertThat(second.size()).isLessThan(first.size() * 3 / 2);
      Await.until(
          "there is a verdict",
          () -> cluster.runBriskly("status").assertOk().out().startsWith("Round 1 helped."));
      cluster.runBriskly("report", "--out", folder.resolve("page")).assertOk();
      assertThat(cluster.state().list("journal"))
          .as("looking wrote nothing")
          .noneMatch(file -> file.name().contains("verdict"));
    }
    cluster.awaitUnharmed(before, FILES);
  }

  private static Multiset<Object> readsOf(RegionServer server) throws Exception {
    Multiset<Object> start = trace.stripedReads();
    server.awaitPreads(600);
    return Multisets.difference(trace.stripedReads(), start);
  }
}
