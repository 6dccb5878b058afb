package io.hdfslbm.report.html;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlPageTest {
  @TempDir Path folder;

  @Test
  void showsAPlanOfVersion1AndOneWithOnlyItsMoves() throws Exception {
    Path bare =
        LiveCluster.savePlan(
            folder.resolve("bare"),
            null,
            new PlannedMove("/a\u001b[2J", 0, 1, 0, "<dn0>", null, "dn7", 1, 2));

    assertThat(report(Path.of(getClass().getResource("/formats/plan-1.json").toURI())))
        .contains("Gain against moves", "Moves");
    assertThat(report(bare))
        .contains("&lt;dn0&gt;", "/a\\u001B[2J")
        .doesNotContain("NaN", "Load on the DataNodes");
    assertThat(report(LiveCluster.savePlan(folder.resolve("empty"), null)))
        .contains("<b>0</b>moves planned");
  }

  @Test
  void refusesOtherFilesAndNeverOverwritesItsInput() throws Exception {
    Path snapshot = Path.of(getClass().getResource("/formats/snapshot-1.json").toURI());
    Path plan = LiveCluster.savePlan(folder.resolve("plan"), null);

    Cli.run("report", snapshot, "--out", folder.resolve("page"))
        .assertFails(ExitCode.BAD_INPUT, "not a usable plan or simulation", "moves is missing");
    Cli.run("report", plan, "--out", plan).assertFails(ExitCode.BAD_INPUT, "also an input");
    assertThat(folder.resolve("page")).doesNotExist();
  }

  private String report(Path input) throws IOException {
    Cli.run("report", "--plan", input, "--out", folder.resolve("page")).assertOk();
    return Files.readString(folder.resolve("page"));
  }
}
