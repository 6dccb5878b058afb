package io.hdfslbm.round;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Options;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Small files have their data on one DataNode, under streams that were opened before any rename.
 */
class RenamesIT {
  private static final int BYTES = 50_000;

  @TempDir Path folder;
  private final List<OpenFile> streams = new ArrayList<>();
  private LiveCluster cluster;

  @BeforeEach
  void start() throws IOException {
    cluster = LiveCluster.shared(9);
  }

  @AfterEach
  void everyStreamStillReadsItsOwnBytes() throws IOException {
    for (OpenFile stream : streams) {
      try (stream) {
        stream.read(0, BYTES);
      }
    }
  }

  @Test
  @Tag("hadoop-behaviour")
  @SuppressWarnings("deprecation") // The trash policy makes this very call.
  void renamedAndSwappedFilesStayWhileCommittedAndFlushedOnesMove() throws Exception {
    writeAndOpen("/ec/older-than-the-log");
    Path log = cluster.embedded().startAuditLog();
    cluster.rename("/ec/older-than-the-log", "/ec/renamed");
    writeAndOpen("/ec/current");
    cluster.rename("/ec/current", "/ec/previous");
    writeAndOpen("/ec/current");
    writeAndOpen("/live/part");
    cluster.rename("/live", "/old");
    writeAndOpen("/live/part");
    writeAndOpen("/ec/unwanted");
    cluster.fs().mkdirs(path("/user/etl/.Trash/Current"));
    cluster
        .fs()
        .rename(
            path("/ec/unwanted"),
            path("/user/etl/.Trash/Current/unwanted"),
            Options.Rename.TO_TRASH);
    cluster.write("/keep/unread", XOR_2_1, BYTES);
    cluster.rename("/keep/unread", "/ec/excluded");

    cluster.write("/table/_temporary/0/task/part", XOR_2_1, BYTES);
    cluster.rename("/table/_temporary/0/task/part", "/table/part");
    cluster.write("/region/.tmp/cf/file", XOR_2_1, BYTES);
    cluster.read("/region/.tmp/cf/file");
    cluster.rename("/region/.tmp/cf/file", "/region/cf/file");
    cluster.embedded().awaitQuiet();
    for (String file :
        List.of(
            "/ec/renamed",
            "/ec/previous",
            "/ec/current",
            "/old/part",
            "/live/part",
            "/user/etl/.Trash/Current/unwanted",
            "/ec/excluded",
            "/table/part",
            "/region/cf/file")) {
      for (int i = 0; i < 20; i++) {
        cluster.fs().open(path(file)).close();
      }
    }

    JsonNode round =
        cluster
            .run(
                "run",
                "--audit-log",
                log,
                "--algorithm",
                "lbm",
                "--exclude-path",
                "/keep",
                "--datanode-metrics",
                "off",
                "--format",
                "json")
            .assertOk()
            .json();

    assertThat(round.get("outcomes").findValuesAsText("path"))
        .containsOnly("/table/part", "/region/cf/file");
    assertThat(round.get("outcomes").findValuesAsText("status")).containsOnly("done");
    assertThat(cluster.run("explain", "/ec/previous", "--audit-log", log).assertOk().out())
        .contains("renamed-files");
    cluster.rename("/ec/current", "/ec/next-swap");
    cluster.write("/ec/current", XOR_2_1, BYTES);
  }

  @Test
  @Tag("slow")
  void applyAndUndoSkipAFileThatWasRenamedSince() throws Exception {
    cluster.write("/moved", XOR_2_1, BYTES);
    writeAndOpen("/planned");
    cluster.embedded().awaitQuiet();
    Path plan =
        LiveCluster.savePlan(
            folder.resolve("plan"),
            null,
            cluster.move("/moved", 0, true),
            cluster.move("/planned", 0, true));
    cluster.rename("/planned", "/planned.1");
    assertThat(cluster.run("apply", plan).assertOk().out())
        .contains("1 of 2 moves done", "has been renamed");

    streams.add(new OpenFile(cluster.fs(), "/moved", LiveCluster.content("/moved", BYTES), true));
    cluster.rename("/moved", "/moved.1");
    assertThat(cluster.run("undo").assertOk().out())
        .contains("0 of 1 move done", "has been renamed");
  }

  /** No two files have the same bytes. */
  private void writeAndOpen(String file) throws IOException {
    byte[] content = LiveCluster.content(file + streams.size(), BYTES);
    cluster.write(file, XOR_2_1, content);
    cluster.embedded().awaitQuiet();
    streams.add(new OpenFile(cluster.fs(), file, content, streams.size() % 2 == 0));
  }
}
