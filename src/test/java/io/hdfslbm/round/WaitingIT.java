package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.BY_WAITING;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.demo.DiskQueues;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Four DataNodes of two disks time their file I/O. Eight small files have their data on one node,
 * and are read all the time.
 */
@Tag("slow")
class WaitingIT {
  private static final List<String> FILES = IntStream.range(0, 8).mapToObj(i -> "/t/" + i).toList();

  @TempDir Path folder;

  @Test
  void blocksMoveOnlyOnceReadersWaitAtADisk() throws Exception {
    Configuration conf = LiveCluster.configuration();
    conf.setInt(DFSConfigKeys.DFS_DATANODE_FILEIO_PROFILING_SAMPLING_PERCENTAGE_KEY, 1);
    ScheduledExecutorService readers = Executors.newScheduledThreadPool(5);
    try (LiveCluster cluster = new LiveCluster(conf, 4, 1, 2)) {
      for (String file : FILES) {
        cluster.write(file, XOR_2_1, 1000);
      }
      try (OutputStream out =
          cluster.fs().create(LiveCluster.path("/long"), true, 4096, (short) 1, 64 * MIB)) {
        out.write(new byte[24 << 20]);
      }
      cluster.embedded().awaitQuiet();
      StripeState before = cluster.stripes(FILES);
      String hot = cluster.holder(FILES.get(0), 0);
      DiskQueues queues = DiskQueues.on(cluster.hadoop());
      Path log = cluster.embedded().startAuditLog();
      List<Future<?>> reading = new ArrayList<>();
      for (List<String> own : Lists.partition(FILES, 2)) {
        reading.add(
            readers.scheduleWithFixedDelay(
                () -> own.forEach(file -> read(cluster, file, 0)), 0, 50, TimeUnit.MILLISECONDS));
      }
      Future<?> slowClient =
          readers.scheduleWithFixedDelay(
              () -> read(cluster, "/long", 40), 0, 1, TimeUnit.MILLISECONDS);
      Object[] run = {BY_WAITING, "--audit-log", log, "--slot", "1s", "--format", "json"};

      JsonNode quick =
          cluster
              .runBriskly("measure", BY_WAITING, "--for", "3s", "--format", "json")
              .assertOk()
              .json();
      slowClient.cancel(false);
      JsonNode idle = cluster.runBriskly("plan", run).assertOk().json();

      assertThat(quick.at("/waiting/state").asText()).as(quick.toString()).isEqualTo("nobody");
      assertThat(quick.get("nodes")).noneMatch(node -> node.get("slow").asBoolean());
      assertThat(idle.at("/waiting/state").asText()).as(idle.toString()).isEqualTo("nobody");
      assertThat(idle.get("moves")).isEmpty();

      queues.charge(volume -> 50_000_000);
      Object[] sinceCharged = {
        BY_WAITING,
        "--audit-log",
        cluster.embedded().startAuditLog(),
        "--slot",
        "1s",
        "--format",
        "json"
      };
      JsonNode busy =
          cluster
              .runBriskly("measure", BY_WAITING, "--for", "2s", "--format", "json")
              .assertOk()
              .json();
      JsonNode round = cluster.runBriskly("run", sinceCharged).assertOk().json();

      assertThat(busy.at("/waiting/longest/0/node").asText()).isEqualTo(hot);
      assertThat(round.at("/waiting/state").asText()).as(round.toString()).isEqualTo("few");
      assertThat(round.get("outcomes"))
          .isNotEmpty()
          .allMatch(
              move ->
                  move.get("from").asText().equals(hot)
                      && move.get("status").asText().equals("done"));
      assertThat(reading).noneMatch(Future::isDone);
      readers.shutdown();
      cluster.awaitUnharmed(before, FILES);

      Path snapshot = folder.resolve("snapshot");
      cluster.runBriskly("snapshot", "--audit-log", log, "--out", snapshot).assertOk();
      assertThat(SnapshotFile.read(snapshot).nodes().all())
          .allMatch(node -> node.memory() >= Runtime.getRuntime().totalMemory());
    } finally {
      readers.shutdownNow();
    }
  }

  /** The client takes so many milliseconds for each MiB. */
  private static void read(LiveCluster cluster, String file, long millis) {
    try (InputStream in = cluster.fs().open(LiveCluster.path(file))) {
      while (in.readNBytes((int) MIB).length > 0) {
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(millis));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
