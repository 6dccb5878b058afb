package io.hdfslbm.round;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whole rounds on nodes of four disks. Every block is on the first disk of its node. */
class DiskRoundsTest extends FakeRounds {

  @BeforeEach
  void giveDisks() {
    cluster.nodeList.replaceAll(node -> Clusters.withDisks(node, 4));
    cluster.volumeOf = node -> Clusters.volume(node, 0);
  }

  @Test
  void statusNamesTheHotDiskOfTheLastRound() throws IOException {
    runner().run(this::demand);

    RoundSummary round = RoundSummary.of(journal().round(1));
    StringWriter text = new StringWriter();
    new StatusReport(
            clock.instant(),
            Optional.empty(),
            Optional.empty(),
            List.of(),
            List.of(round),
            List.of())
        .printText(new PrintWriter(text));
    assertThat(text.toString())
        .contains("Hot disks before round 1: host0:9866 /data/0 (32.0 times the mean).");
    assertThat(journal().round(1).effectiveMoves())
        .extracting(PlannedMove::fromVolume)
        .containsOnly("dn00-d0");
  }
}
