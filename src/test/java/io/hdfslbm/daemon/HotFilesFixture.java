package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.path;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * For tests of daemons on the NameNode's real audit log. Each test has four hot files whose data is
 * on one node, a reader of them, and no state in HDFS. Afterwards no file may be worse off.
 */
abstract class HotFilesFixture {
  static final long BYTES = 200_000;

  static LiveCluster cluster;

  @TempDir Path folder;
  private final List<String> files = new ArrayList<>();
  List<String> hot;
  private StripeState before;
  Path log;
  Readers readers;

  @BeforeAll
  static void start() throws IOException {
    cluster = LiveCluster.shared(9);
  }

  @BeforeEach
  void writeAndRead() throws Exception {
    hot = writeFour("/data/hot");
    log = cluster.embedded().startAuditLog();
    readers = new Readers(cluster.fs(), hot, BYTES);
    readers.awaitReads(20);
  }

  @AfterEach
  void verify() throws Exception {
    try {
      Copies.release();
      readers.close();
      cluster.awaitUnharmed(before, files);
    } finally {
      cluster.fs().delete(path("/data"), true);
      cluster.fs().delete(path("/system"), true);
    }
  }

  RunningDaemon daemon(Object... options) {
    return RunningDaemon.inThisJvm(
        Stream.concat(
                Stream.of(
                    "-fs",
                    cluster.hadoop().getURI(),
                    "--audit-log",
                    log,
                    "--max-low-redundancy",
                    2),
                Arrays.stream(options))
            .toArray());
  }

  List<String> writeFour(String prefix) throws IOException {
    List<String> four = IntStream.range(0, 4).mapToObj(i -> prefix + i).toList();
    for (String file : four) {
      cluster.write(file, XOR_2_1, BYTES);
    }
    files.addAll(four);
    cluster.embedded().awaitQuiet();
    before = cluster.stripes(files);
    return four;
  }

  static Set<String> holders(List<String> paths) throws Exception {
    Set<String> holders = new HashSet<>();
    for (String file : paths) {
      holders.add(cluster.holder(file, 0));
    }
    return holders;
  }

  static JsonNode status() throws IOException {
    return cluster.run("status", "--format", "json").assertOk().json();
  }

  static List<RoundRecord> journal() throws IOException {
    return new Journal(cluster.state(), Clusters.context(Settings.defaults())).last(1000);
  }
}
