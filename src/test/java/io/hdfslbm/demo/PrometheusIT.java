package io.hdfslbm.demo;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multiset;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Prometheus;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Writes;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Prometheus watches a daemon and five DataNodes of two disks, of which one is slow and holds
 * popular files.
 */
@Tag("slow")
class PrometheusIT {
  private static final int BYTES = 64 << 10;
  private static final int CACHED_BLOCKS = 4;

  @TempDir Path folder;
  private final ExecutorService readers = Executors.newCachedThreadPool();
  private final List<Future<?>> reading = new ArrayList<>();
  private volatile boolean isOver;

  @Test
  @SuppressWarnings("try") // The DataNodes show that memory for as long as it is open.
  void anAlertNamesTheSlowDiskUntilARoundHasRelievedItAndEveryQueryHasData() throws Exception {
    assertThat(Prometheus.program()).isExecutable();
    Configuration conf = LiveCluster.configuration();
    conf.setInt(DFSConfigKeys.DFS_DATANODE_FILEIO_PROFILING_SAMPLING_PERCENTAGE_KEY, 100);
    conf.setBoolean(CommonConfigurationKeysPublic.HADOOP_PROMETHEUS_ENABLED, true);
    try (LiveCluster cluster = new LiveCluster(conf, 5, 1, 2);
        HostMemory memory = new HostMemory(2L * CACHED_BLOCKS * BYTES)) {
      ListMultimap<String, String> filesByDisk = write(cluster);
      String slow =
          filesByDisk.keys().entrySet().stream()
              .max(Comparator.comparingInt(Multiset.Entry::getCount))
              .orElseThrow()
              .getElement();
      DiskQueues disks = DiskQueues.on(cluster.hadoop());
      disks.cache(CACHED_BLOCKS);
      disks.charge(disk -> Duration.ofMillis(disk.equals(slow) ? 60 : 5).toNanos());
      Path log = cluster.embedded().startAuditLog();
      cluster.run("pause").assertOk();
      read(cluster, filesByDisk.get(slow), 6, 150);
      read(
          cluster,
          List.copyOf(Multimaps.filterKeys(filesByDisk, disk -> !disk.equals(slow)).values()),
          4,
          80);
      try (RunningDaemon daemon =
              RunningDaemon.withShortPeriods(
                  "-fs",
                  cluster.hadoop().getURI(),
                  cluster.httpOption(),
                  LiveCluster.BY_WAITING,
                  "--audit-log",
                  log,
                  "--interval",
                  "8s",
                  "--window",
                  "1m",
                  "--slot",
                  "1s");
          Prometheus prometheus =
              new Prometheus(
                  folder,
                  Map.of(
                      "hdfs-lbm",
                      List.of(daemon.url().resolve("/metrics")),
                      "hdfs",
                      pagesOf(cluster)))) {
        watch(cluster, daemon, prometheus, slow);
      } finally {
        isOver = true;
        readers.shutdown();
        for (Future<?> reader : reading) {
          reader.get();
        }
      }
    }
  }

  private static void watch(
      LiveCluster cluster, RunningDaemon daemon, Prometheus prometheus, String slow)
      throws Exception {
    NodeInfo node;
    try (NameNodeClient nameNode = cluster.connect()) {
      node =
          nameNode.nodesWithPaths().nodes().all().stream()
              .filter(each -> each.volume(slow).isPresent())
              .findAny()
              .orElseThrow();
    }
    Callable<Boolean> alertNamesIt =
        () ->
            prometheus.get("alerts").findValuesAsText("summary").stream()
                .anyMatch(text -> text.contains(" at " + node.nameWith(slow) + ";"));
    daemon.await("the alert names the disk", alertNamesIt);
    daemon.await(
        "the history has the table and the user",
        () -> {
          String past =
              cluster.run("explain", "--node", node, "--at", Units.time(Instant.now())).out();
          return past.contains(node.nameWith(slow))
              && past.contains("tables: /table")
              && past.contains(
                  "users:  " + UserGroupInformation.getCurrentUser().getShortUserName());
        });

    cluster.run("resume").assertOk();
    daemon.awaitLog("The verdict on round");
    daemon.await("the alert clears", () -> !alertNamesIt.call());

    for (String query :
        new ObjectMapper()
            .readTree(new File("conf-examples/grafana-dashboard.json"))
            .findValuesAsText("expr")) {
      daemon.await(
          query + " has data",
          () ->
              !prometheus
                  .query(
                      query
                          .replace("$nameservice", cluster.hadoop().getURI().getAuthority())
                          .replace("$__range", "1h"))
                  .isEmpty());
    }
    String documented =
        Pattern.compile("'query=(.*)'")
            .matcher(Files.readString(Path.of("docs/formats.md")))
            .results()
            .findAny()
            .orElseThrow()
            .group(1);
    assertThat(prometheus.query(documented).findValuesAsText("__name__"))
        .contains(
            "datanode_read_block_op_num_ops",
            "datanode_bytes_read",
            "datanode_total_read_time",
            "datanode_send_data_packet_transfer_nanos_num_ops");
  }

  /** Returns the files by the disk of their data. */
  private static ListMultimap<String, String> write(LiveCluster cluster) throws Exception {
    List<String> paths = IntStream.range(0, 90).mapToObj(file -> "/table/" + file).toList();
    ListMultimap<String, String> byDisk = ArrayListMultimap.create();
    cluster.fs().enableErasureCodingPolicy(XOR_2_1.name());
    for (int file = 0; file < paths.size(); file++) {
      String path = paths.get(file);
      int first = file < 30 ? 0 : 1 + file % 4;
      Writes.withoutRebuilds(
          cluster.hadoop(),
          path,
          () ->
              cluster
                  .embedded()
                  .write(
                      path,
                      XOR_2_1.name(),
                      LiveCluster.content(path, BYTES),
                      List.of(first, (first + 1) % 5, (first + 2) % 5)));
    }
    cluster.embedded().awaitQuiet();
    for (String path : paths) {
      byDisk.put(cluster.firstGroup(path).copiesOf(0).get(0).volume(), path);
    }
    return byDisk;
  }

  /**
   * Each reader rests between its reads, so the queue cannot grow without end on a busy machine.
   */
  private void read(LiveCluster cluster, List<String> paths, int count, long restMillis) {
    for (int reader = 0; reader < count; reader++) {
      Random random = new Random(reading.size());
      reading.add(
          readers.submit(
              () -> {
                while (!isOver) {
                  String path = paths.get(random.nextInt(paths.size()));
                  assertThat(cluster.read(path)).isEqualTo(LiveCluster.content(path, BYTES));
                  Thread.sleep(random.nextLong(2 * restMillis));
                }
                return null;
              }));
    }
  }

  /** The servers of one JVM share their metrics, and only one of them has them on its page. */
  private static List<URI> pagesOf(LiveCluster cluster) {
    return IntStream.concat(
            IntStream.of(cluster.hadoop().getNameNode().getHttpAddress().getPort()),
            cluster.hadoop().getDataNodes().stream().mapToInt(DataNode::getInfoPort))
        .mapToObj(port -> URI.create("http://127.0.0.1:" + port + "/prom"))
        .toList();
  }
}
