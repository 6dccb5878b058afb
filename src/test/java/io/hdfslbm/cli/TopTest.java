package io.hdfslbm.cli;

import static io.hdfslbm.ExitCode.BAD_INPUT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopTest {
  @TempDir Path folder;

  @Test
  void groupsByFolderAtAnyDepth() throws IOException {
    Path log =
        new AuditLines()
            .open("/t/day=1/a", 2)
            .open("/t/day=1/b", 2)
            .open("/t/day=2/a")
            .open("/lone", 3)
            .writeTo(folder.resolve("log"));

    assertThat(top(log, "--by=folder").json().get("folders").findValuesAsText("path"))
        .containsExactly("/t/day=1", "/", "/t/day=2");
    assertThat(top(log, "--depth=1").json().at("/folders/0"))
        .hasToString("{\"path\":\"/t\",\"reads\":5,\"files\":3}");
  }

  @Test
  void ranksARetiredTableBelowTheLiveOne() throws IOException {
    Path log =
        new AuditLines()
            .open("/t/a", 50)
            .at(10)
            .command("rename", "/t", "/t_old")
            .command("rename", "/t_new", "/t")
            .at(11)
            .open("/t/a", 2)
            .writeTo(folder.resolve("log"));

    assertThat(top(log, "-n=9").json().get("files"))
        .hasToString(
            "[{\"path\":\"/t/a\",\"reads\":2},{\"path\":\"/t_old/a\",\"reads\":50,\"retired\":true}]");
  }

  @Test
  void listsTheBlocksOfAClientTraceAndRefusesOneGivenAsAnAuditLog() throws IOException {
    String line =
        "2026-03-14 15:09:26,535 DEBUG clienttrace: src: /192.0.2.1:1, dest: /192.0.2.7:2, bytes: 100, op: HDFS_READ, cliID: c, offset: 0, srvID: dn, blockid: BP-1:blk_%d_1, duration(ns): 5\n";
    Path trace =
        Files.writeString(folder.resolve("trace"), line.formatted(7) + line.formatted(8).repeat(2));

    JsonNode top = Cli.run("top", "--client-trace", trace, "--format=json").assertOk().json();

    assertThat(top.at("/blocks/0"))
        .hasToString("{\"block\":\"blk_8\",\"node\":\"dn\",\"reads\":2,\"bytes\":200}");
    top(trace, "-n=1").assertFails(BAD_INPUT, "client trace", "--client-trace");
  }

  @Test
  void filtersByAnyUsualFieldForTheUserAndWarnsWhereThereIsNone() throws IOException {
    String event = "{\"cmd\":\"open\",\"src\":\"/a\",\"timestamp\":1773478801100,%s}\n";
    Path named =
        Files.writeString(
            folder.resolve("named"),
            event.formatted("\"user\":\"etl\"") + event.formatted("\"user\":{\"name\":\"etl\"}"));
    Path nameless = Files.writeString(folder.resolve("nameless"), event.formatted("\"who\":1"));

    assertThat(top(named, "--exclude-user=etl").json().get("files")).isEmpty();
    assertThat(top(named, "--exclude-user=etl").err()).isEmpty();
    assertThat(top(nameless, "--exclude-user=etl").err()).contains("name no user");
  }

  private static Cli top(Path log, String option) {
    return Cli.run("top", "--audit-log", log, "--format=json", option);
  }
}
