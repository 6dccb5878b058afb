package io.hdfslbm.cli;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three full stripes on the first nine of twelve nodes in three racks. */
class ExplainTest {
  @TempDir Path folder;
  private Path log;
  private Path snapshot;

  @BeforeEach
  void save() throws IOException {
    snapshot = folder.resolve("snapshot");
    HdfsFile[] files =
        IntStream.range(0, 3)
            .mapToObj(
                i ->
                    Clusters.file(
                        "/f" + i,
                        Clusters.group(i + 1, RS_6_3, 6 * MIB, 0, 1, 2, 3, 4, 5, 6, 7, 8)))
            .toArray(HdfsFile[]::new);
    SnapshotFile.write(snapshot, Clusters.cluster(Clusters.nodes(12, 3), files));
    log = new AuditLines().open("/f0", 30).open("/f1", 50).writeTo(folder.resolve("log"));
  }

  @Test
  void itsBestMoveIsThePlannersAndEachRuleHasItsSay() throws IOException {
    JsonNode planned =
        Cli.run(
                "plan",
                "--snapshot",
                snapshot,
                "--audit-log",
                log,
                "--include-path",
                "/f0",
                "--format",
                "json")
            .json()
            .at("/moves/0");
    JsonNode explained = explain("/f0", "--format", "json").assertOk().json();

    assertThat(explained.get("reads").asInt()).isEqualTo(30);
    assertThat(explained.get("rank").asInt()).isEqualTo(2);
    assertThat(explained.get("blocks")).hasSize(9);
    assertThat(explained.at("/moves/0/gain").asDouble())
        .isPositive()
        .isCloseTo(planned.get("gain").asDouble(), within(1e-6));
    assertThat(explained.at("/refused/0/verdicts").findValuesAsText("rule"))
        .containsExactly(
            "budget",
            "whole-group",
            "free-node",
            "few-moves-per-group",
            "earlier-rounds",
            "chosen-paths",
            "renamed-files",
            "chosen-nodes",
            "distinct-nodes",
            "usable-target",
            "rack-spread",
            "upgrade-domain-spread",
            "disk-band",
            "long-open-streams",
            "doubtful-counters",
            "open-streams");
  }

  @Test
  void namesEveryRuleThatRefusesAMove() {
    assertThat(explain("/f0", "--exclude-path", "/f0").assertOk().out())
        .contains(
            "No allowed move would gain",
            "chosen-paths: the file is left out",
            "distinct-nodes: ",
            "rack-spread: ");
  }

  @Test
  void takesThePathAfterTheLogsAndSaysWhenThereIsNothingToExplain() {
    assertThat(
            Cli.run("explain", "--snapshot", snapshot, "--audit-log", log, "/f2").assertOk().out())
        .contains("was not read", "parity");
    explain("/none").assertFails(ExitCode.BAD_INPUT, "/none is not a file");
    Cli.run("explain", "--audit-log", log).assertFails(ExitCode.BAD_INPUT, "no file to explain");
  }

  private Cli explain(Object... arguments) {
    return Cli.run(
        Stream.concat(
                Stream.concat(Stream.of("explain"), Arrays.stream(arguments)),
                Stream.of("--snapshot", snapshot, "--audit-log", log))
            .toArray());
  }
}
