package io.hdfslbm.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class IdleDaemonIT {
  @Test
  void betweenRoundsItAsksForNoStorageReportAndLogsNothing() throws Exception {
    LiveCluster cluster = LiveCluster.shared(9);
    Path log = cluster.embedded().startAuditLog();
    writeAndRead(cluster, 0);
    try (RunningDaemon daemon =
        RunningDaemon.withShortPeriods(
            "-fs", cluster.hadoop().getURI(), "--audit-log", log, "--interval", "1h")) {
      daemon.await(
          "its first round is over",
          () ->
              daemon.status().hasNonNull("published") && !daemon.status().get("rounds").isEmpty());
      String logged = daemon.log();
      long reports = storageReportsIn(log);

      // Progress is shown after five seconds of silence.
      Instant end = Instant.now().plusSeconds(7);
      for (int file = 1; Instant.now().isBefore(end); file++) {
        writeAndRead(cluster, file);
      }

      assertThat(storageReportsIn(log)).isEqualTo(reports).isPositive();
      assertThat(daemon.log()).isEqualTo(logged);
    }
  }

  /** A replicated file, which no round would move. */
  private static void writeAndRead(LiveCluster cluster, int number) throws IOException {
    try (OutputStream out = cluster.fs().create(LiveCluster.path("/f" + number))) {
      out.write(number);
    }
    for (int i = 0; i < 10; i++) {
      assertThat(cluster.read("/f" + number)).containsExactly(number);
    }
  }

  private static long storageReportsIn(Path log) throws IOException {
    return Files.readAllLines(log).stream()
        .filter(line -> line.contains("cmd=getDatanodeStorageReport"))
        .count();
  }
}
