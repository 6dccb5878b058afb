package io.hdfslbm.doctor;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.hdfslbm.ExitCode;
import io.hdfslbm.config.Keys;
import io.hdfslbm.policy.LbmBlockPlacementPolicy;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An admin's way from a bare cluster to a healthy one, as the doctor and the reports see it. */
@Tag("slow")
class DoctorIT {
  private static final String SITE = "doctor-site.xml";

  private static LiveCluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster = new LiveCluster(LiveCluster.configuration(), 6, 3);
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
    // Later test classes share this JVM, whose configurations would all read it.
    Files.deleteIfExists(Path.of(DoctorIT.class.getResource("/").toURI()).resolve(SITE));
  }

  @Test
  void eachFindingGoesAwayWithItsFix() throws Exception {
    for (String file : List.of("/a", "/<i>b")) {
      cluster.write(file, XOR_2_1, 2 * MIB);
    }
    Path log = cluster.embedded().startAuditLog();
    assertThat(findings(doctor(log).assertFails(ExitCode.PROBLEMS_FOUND, "1 problem")))
        .containsEntry("audit-log", "problem")
        .containsEntry("version", "ok")
        .containsEntry("privileges", "ok")
        .containsEntry("policy", "warning");

    assertThat(doctor(log).out()).containsIgnoringCase("read a file").doesNotContain("Turn ");

    for (int i = 0; i < 10; i++) {
      cluster.read("/a");
      cluster.read("/<i>b");
    }
    assertThat(findings(doctor(log).assertOk()))
        .containsEntry("audit-log", "ok")
        .containsEntry("log-age", "ok")
        .containsEntry("renames", "warning")
        .containsEntry("counters", "ok")
        .containsEntry("room", "ok")
        .containsEntry("rack-loss", "ok");
    assertThat(
            doctor(
                    log,
                    "--log-time-zone",
                    ZoneOffset.ofTotalSeconds(
                        ZonedDateTime.now(ZoneId.systemDefault()).getOffset().getTotalSeconds()
                            + 3 * 3600))
                .out())
        .contains("3h behind", "--log-time-zone");
    assertThat(findings(doctor(log, "--include", cluster.holder("/a", 0))))
        .containsEntry("room", "problem");

    assertThat(doctor(log, "--datanode-metrics", "off").assertOk().out())
        .contains("The load is only an estimate");

    // A reconfiguration builds the policies from the site files, read afresh.
    Configuration site = new Configuration(false);
    site.set(FileSystem.FS_DEFAULT_NAME_KEY, cluster.fs().getUri().toString());
    site.set(Keys.PROFILE_REFRESH.key(), "200ms");
    site.set(
        DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, LbmBlockPlacementPolicy.class.getName());
    try (OutputStream out =
        Files.newOutputStream(Path.of(getClass().getResource("/").toURI()).resolve(SITE))) {
      site.writeXml(out);
    }
    Configuration.addDefaultResource(SITE);
    cluster
        .hadoop()
        .getNameNode()
        .reconfigureProperty(
            DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
            LbmBlockPlacementPolicy.class.getName());
    Await.until(
        "the NameNode misses the profile",
        () -> placeAndExamine(log).out().contains("reports its profile as missing"));
    assertThat(findings(doctor(log))).containsEntry("policy", "ok");

    assertThat(cluster.run("explain", "/a", "--audit-log", log).assertOk().out())
        .contains("10 opens", "Its best moves");
    cluster.run("run", "--audit-log", log, "--algorithm", "lbm").assertOk();
    Await.until(
        "the NameNode has the profile",
        () -> findings(placeAndExamine(log)).get("profile").equals("ok"));
    assertThat(findings(doctor(log))).containsEntry("client-pool", "warning");
    assertThat(
            findings(
                    doctor(
                            log,
                            "-conf",
                            "conf-examples/client-site.xml",
                            "-Ddfs.lbm.max-stream-age=0s")
                        .assertOk())
                .values())
        .containsOnly("ok");
    assertThat(findings(doctor(log))).containsKey("policy-jar");
    assertThat(PolicyChecks.jar("").level()).isEqualTo(Finding.Level.WARNING);

    Path page = folder.resolve("journal.html");
    cluster.run("report", "--out", page).assertOk();
    assertThat(page)
        .content()
        .contains("Round 1", "Load on the DataNodes", "/&lt;i&gt;b", ">done<", "Rounds")
        .doesNotContain("<i>");
  }

  @Test
  void namesAUserWhoIsNotTheSuperuser() throws Exception {
    Path log = new AuditLines().open("/a").writeTo(folder.resolve("log"));
    Cli cli =
        UserGroupInformation.createRemoteUser("alice")
            .doAs((PrivilegedExceptionAction<Cli>) () -> doctor(log));

    assertThat(findings(cli))
        .containsEntry("privileges", "problem")
        .containsEntry("log-age", "problem");
  }

  private static Cli placeAndExamine(Path log) throws IOException {
    cluster.writeAnywhere("/probe", XOR_2_1, new byte[1]);
    cluster.fs().delete(path("/probe"), false);
    return doctor(log);
  }

  private static Cli doctor(Path log, Object... options) {
    return cluster.run(
        "doctor",
        Stream.concat(
                Stream.of("--audit-log", log, cluster.httpOption(), "--format", "json"),
                Arrays.stream(options))
            .toArray());
  }

  private static Map<String, String> findings(Cli cli) throws IOException {
    Map<String, String> levels = new HashMap<>();
    for (JsonNode finding : cli.json().get("findings")) {
      levels.put(finding.get("check").asText(), finding.get("level").asText());
      assertThat(finding.has("fix"))
          .as(finding.toString())
          .isEqualTo(!finding.get("level").asText().equals("ok"));
    }
    return levels;
  }
}
