package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import io.hdfslbm.Units;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.log4j.FileAppender;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the DataNodes really served, against what the audit log shows. */
@Tag("slow")
class ClientTraceIT {
  private static final Logger TRACE =
      Logger.getLogger("org.apache.hadoop.hdfs.server.datanode.DataNode.clienttrace");

  private static LiveCluster cluster;

  @TempDir Path folder;
  private Path trace;

  @BeforeAll
  static void start() throws IOException {
    cluster = LiveCluster.shared(9);
  }

  @AfterEach
  void stopTracing() throws IOException {
    TRACE.setLevel(Level.OFF);
    TRACE.removeAllAppenders();
    cluster.fs().delete(path("/data"), true);
    // Or the next test's reads of the journal would be in its trace.
    cluster.fs().delete(path("/system"), true);
  }

  @Test
  void findsAndRelievesAHotSpotOfPositionalReadsOnStreamsOpenedLongAgo() throws Exception {
    List<String> files = IntStream.range(0, 4).mapToObj(i -> "/data/region/" + i).toList();
    List<FSDataInputStream> streams = new ArrayList<>();
    for (String file : files) {
      cluster.write(file, RS_3_2, 3 * MIB);
    }
    cluster.write("/data/other", RS_3_2, 1000);
    cluster.embedded().awaitQuiet();
    StripeState before = cluster.stripes(files);
    for (String file : files) {
      streams.add(cluster.fs().open(path(file)));
    }
    Path log = cluster.embedded().startAuditLog();
    cluster.read("/data/other");
    startTrace("before");
    readFirstCells(streams);
    assertThat(hottestShare()).isEqualTo(1);

    assertThat(cluster.run("plan", "--audit-log", log, "--algorithm", "lbm").assertOk().out())
        .contains("No moves");
    // Without the NameNode's web server, the files are found by a walk.
    try (ServerSocket hangsUp = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<Void> serving = CompletableFuture.runAsync(() -> hangUp(hangsUp));
      assertThat(
              cluster
                  .run(
                      "plan",
                      "--clients-refresh=1m",
                      "--client-trace",
                      trace,
                      "-Ddfs.namenode.http-address=127.0.0.1:" + hangsUp.getLocalPort())
                  .assertOk()
                  .out())
          .contains("/data/region/");
      assertThat(serving).isNotDone();
    }
    Cli round =
        cluster
            .run(
                "run",
                "--audit-log",
                log,
                "--client-trace",
                trace,
                "--clients-refresh=1m",
                "--datanode-metrics=off",
                cluster.httpOption(),
                "--format",
                "json")
            .assertOk();

    assertThat(log).content().contains("cmd=fsck");
    assertThat(round.json().at("/summary/done").asInt()).isGreaterThanOrEqualTo(2);
    readFirstCells(streams);
    startTrace("after");
    List<FSDataInputStream> reopened = new ArrayList<>();
    for (String file : files) {
      reopened.add(cluster.fs().open(path(file)));
    }
    readFirstCells(reopened);
    assertThat(hottestShare()).isLessThanOrEqualTo(0.5);
    for (FSDataInputStream stream : Iterables.concat(streams, reopened)) {
      stream.close();
    }
    cluster.awaitUnharmed(before, files);
  }

  @Test
  void theEstimateFromOpensMatchesTheBytesServedForWholeFileReads() throws Exception {
    long[] sizes = {40_000, 700_000, MIB + 5, 2 * MIB + 300_000, 3 * MIB, 7 * MIB + 1, 13 * MIB};
    for (int i = 0; i < sizes.length; i++) {
      cluster.writeAnywhere("/data/" + i, RS_3_2, new byte[(int) sizes[i]]);
    }
    cluster.embedded().awaitQuiet();
    Path log = cluster.embedded().startAuditLog();
    startTrace("whole");
    for (int i = 0; i < sizes.length; i++) {
      for (int reads = 0; reads < 8 - i; reads++) {
        cluster.read("/data/" + i);
      }
    }

    Map<String, Double> estimated = modelledBytes("--audit-log", log);
    Map<String, Double> traced =
        modelledBytes("--audit-log", log, "--client-trace", trace, cluster.httpOption());
    Map<String, Double> served = servedBytes();
    assertThat(served).hasSizeGreaterThan(4);
    served.forEach(
        (node, bytes) -> {
          System.out.println(
              Units.format(
                  "served %,.0f, estimate off by %+.2f%%",
                  bytes, 100 * (estimated.get(node) / bytes - 1)));
          // A checksum has 4 bytes even for a block of one, and a node may hold nothing else.
          assertThat(estimated.get(node)).isCloseTo(bytes, within(0.008 * bytes + 256));
          assertThat(traced.get(node)).isCloseTo(bytes, withinPercentage(0.01));
        });
  }

  private Map<String, Double> modelledBytes(Object... options) throws IOException {
    JsonNode plan =
        cluster
            .run(
                "plan",
                Stream.concat(
                        Stream.of("--seek-cost", 0, "--format", "json"), Arrays.stream(options))
                    .toArray())
            .assertOk()
            .json();
    double seconds =
        plan.at("/demand/slots").asDouble() * plan.at("/demand/slotMillis").asDouble() / 1000;
    Map<String, Double> bytes = new HashMap<>();
    plan.get("nodes")
        .forEach(
            node ->
                bytes.put(
                    node.get("id").asText(), node.get("meanBefore").asDouble() * seconds * MIB));
    return bytes;
  }

  /** Read apart from the product's parser. */
  private Map<String, Double> servedBytes() throws IOException {
    return Pattern.compile("bytes: (\\d+), op: HDFS_READ.*srvID: ([^,]+), blockid: \\S+blk_-")
        .matcher(Files.readString(trace))
        .results()
        .collect(
            Collectors.toMap(
                read -> read.group(2), read -> Double.parseDouble(read.group(1)), Double::sum));
  }

  private double hottestShare() throws IOException {
    DoubleSummaryStatistics bytes =
        servedBytes().values().stream().mapToDouble(each -> each).summaryStatistics();
    // A DataNode logs a read after the client has its bytes, so the last may be missing.
    return Math.round(20 * bytes.getMax() / bytes.getSum()) / 20.0;
  }

  private void startTrace(String name) throws IOException {
    trace = folder.resolve(name);
    TRACE.removeAllAppenders();
    TRACE.setAdditivity(false);
    TRACE.addAppender(
        new FileAppender(new PatternLayout("%d{ISO8601} %p %c{2}: %m%n"), trace.toString()));
    TRACE.setLevel(Level.DEBUG);
  }

  private static void readFirstCells(List<FSDataInputStream> streams) throws IOException {
    for (int i = 0; i < 60; i++) {
      for (FSDataInputStream stream : streams) {
        stream.readFully(i * 1024L, new byte[16_384]);
      }
    }
  }

  private static void hangUp(ServerSocket server) {
    try {
      while (true) {
        server.accept().close();
      }
    } catch (IOException closed) {
      // The test is done with it.
    }
  }
}
