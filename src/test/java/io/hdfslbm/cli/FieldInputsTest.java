package io.hdfslbm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.cluster.SpeedFile;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs and client configurations as real sites have them. */
class FieldInputsTest {
  private static final String LINE = new AuditLines().open("/a").toString().strip();
  private static final String MESSAGE = LINE.substring(LINE.indexOf("allowed="));

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"allowed=true", "allowed=false"})
  void eventsThatTheNameNodeDroppedAreNoReadsAndGetAWarning(String sample) throws IOException {
    String summary =
        LINE.replace(
            "allowed=true", "Discarded 20 messages due to full event buffer including: " + sample);

    Cli top = top(LINE + "\n" + summary + "\n" + summary);

    assertThat(top.json().at("/lines/used").asInt()).isOne();
    assertThat(top.err()).contains("dropped 40 audit events");
  }

  @Test
  void aJsonEventIsOneReadOfItsAuditLineWhateverElseItHolds() throws IOException {
    ObjectMapper json = new ObjectMapper();
    Map<String, Object> twice =
        Map.of("@timestamp", "2026-01-01T10:00:00Z", "message", List.of(LINE, MESSAGE));
    Map<String, Object> ranger = Map.of("resource", "hdfs", "result", "ok", "message", LINE);
    Map<String, Object> forged =
        Map.of(
            "evtTime",
            "2026-01-01 10:00:00.000",
            "resource",
            "/" + MESSAGE,
            "result",
            1,
            "access",
            "READ");

    assertThat(top(json.writeValueAsString(twice)).json().get("files").toString())
        .isEqualTo("[{\"path\":\"/a\",\"reads\":1}]");
    assertThat(
            top(json.writeValueAsString(
                    Map.of(
                        "@timestamp",
                        "2026-01-01T10:00:00Z",
                        "message",
                        List.of(MESSAGE, "INFO", LINE, LINE))))
                .json()
                .at("/files/0/reads")
                .asInt())
        .as("two whole lines, and a part apart from them")
        .isEqualTo(2);
    assertThat(top(json.writeValueAsString(ranger)).json().get("files").toString())
        .isEqualTo("[{\"path\":\"/a\",\"reads\":1}]");
    assertThat(top(json.writeValueAsString(forged)).json().at("/files/0/path").asText())
        .startsWith("/allowed");
  }

  @Test
  void aSpeedsFileMayHaveFurtherColumns() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("speeds"),
            "host,speed,Remarks\ndn3,0.5,checked in 2025\ndn4,2\ndn5 /data/1,0.25,old\n");

    assertThat(SpeedFile.read(file.toString()))
        .isEqualTo(Map.of("dn3", 0.5, "dn4", 2.0, "dn5 /data/1", 0.25));
    Files.writeString(file, "host;rack;disk;speed\ndn3;/r1;;0.5\ndn4;/r1;/data/1;0.25\n");
    assertThat(SpeedFile.read(file.toString())).isEqualTo(Map.of("dn3", 0.5, "dn4 /data/1", 0.25));
    Files.writeString(file, "remarks,speed,Host name\nold,0.5,dn3\n");
    assertThat(SpeedFile.read(file.toString())).isEqualTo(Map.of("dn3", 0.5));
    for (String row : List.of("dn3,,6", "dn3,about 2,6")) {
      Files.writeString(file, "host,speed,disks\n" + row);
      assertThatThrownBy(() -> SpeedFile.read(file.toString())).hasMessageContaining("line 2");
    }
  }

  @Test
  void aSnapshotThatIsFsckOutputOrHasAnEndlessNumberIsRefusedByName() throws IOException {
    Path file =
        Files.writeString(folder.resolve("snapshot"), "FSCK started by hdfs (auth:SIMPLE)\n");
    assertThatThrownBy(() -> SnapshotFile.read(file))
        .hasMessageContainingAll("the output of \"hdfs fsck\"", "hdfs-lbm snapshot");

    Files.writeString(
        file, "{\"version\":1,\n\"files\":[],\"nodes\":[{\"used\":" + "7".repeat(300_000) + "}]}");
    assertThatThrownBy(() -> SnapshotFile.read(file))
        .hasMessageContaining("a number in line 2 has over 100 digits");
  }

  @Test
  void haWithoutAProxyProviderNamesTheKey() {
    Cli.run("status", "-fs", "hdfs://ns.invalid", "-Ddfs.ha.namenodes.ns.invalid=a,b")
        .assertFails(
            ExitCode.UNREACHABLE,
            "dfs.client.failover.proxy.provider.ns.invalid is not set",
            "ConfiguredFailoverProxyProvider");
  }

  private Cli top(String lines) throws IOException {
    return Cli.run(
            "top",
            "--format",
            "json",
            "--audit-log",
            Files.writeString(folder.resolve("log"), lines + "\n"))
        .assertOk();
  }

  @Test
  void aBatchThatAShipperSentTwiceCountsOnce() throws IOException {
    String line =
        new ObjectMapper().writeValueAsString(new AuditLines().open("/a").toString().strip());
    Files.write(
        folder.resolve("shipped"),
        Stream.of("nn1 0", "nn1 99", "nn2 0", "nn1 0", "nn1 99", "nn1 198")
            .map(
                place ->
                    place.replaceFirst(
                            "(.*) (.*)",
                            "{\"host\":{\"name\":\"$1\"},\"log\":{\"offset\":$2},\"message\":")
                        + line
                        + "}")
            .toList());

    assertThat(
            Cli.run("top", "--audit-log", folder.resolve("shipped"), "--format", "json")
                .assertOk()
                .json()
                .at("/files/0/reads")
                .asInt())
        .isEqualTo(4);
  }
}
