package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.ExitCode;
import io.hdfslbm.Progress;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.DataNodeCalls;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OwnTrace;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.RunningDaemon;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.security.AuthenticationFilterInitializer;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authentication.client.AuthenticatedURL;
import org.apache.hadoop.security.ssl.SSLFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A daemon in its own process, on a cluster with Kerberos, block tokens, SASL, encrypted transfer
 * and TLS. Its settings are those of conf-examples/secure-site.xml.
 */
@Tag("own-jvm")
class SecureIT extends SecureFixture {
  private static final long BYTES = 200_000;
  private static final Duration TICKET_LIFE = Duration.ofSeconds(15);
  private static final List<String> FILES = List.of("/a", "/b", "/c");

  private static OwnTrace trace;
  private static LiveCluster cluster;

  @BeforeAll
  static void start() throws Exception {
    Configuration conf = startKdc();
    conf.set("hadoop.http.filter.initializers", AuthenticationFilterInitializer.class.getName());
    trace = new OwnTrace();
    cluster = new LiveCluster(OwnTrace.withPlugin(conf), 6, 3);
    // The certificate and the principal name localhost, and the nodes' own names do not resolve.
    for (DatanodeID node : cluster.dataNodeManager().getDatanodes()) {
      FieldUtils.writeField(node, "hostName", "localhost", true);
    }
  }

  @AfterAll
  static void stop() {
    cluster.close();
    trace.close();
  }

  @Test
  void runsRoundsPastTheLifeOfItsTicketAndServesOnlyThoseWhoAuthenticate() throws Exception {
    Path log = cluster.embedded().startAuditLog();
    try (RunningDaemon daemon =
        RunningDaemon.asProcess(
            folder,
            shortTickets(),
            "-conf",
            site,
            // So that it must show a valid ticket again for each round.
            "-Dipc.client.connection.maxidletime=100",
            "-fs",
            cluster.hadoop().getURI(),
            "--audit-log",
            log,
            "--algorithm",
            "lbm",
            "--http-address",
            "localhost:0",
            "--poll-interval",
            "1s")) {
      daemon.awaitLog("role is active");
      Instant firstTicketEnds = Instant.now().plus(TICKET_LIFE);
      hdfsLbm("pause").assertOk();
      for (String file : FILES) {
        cluster.write(file, XOR_2_1, BYTES);
      }
      cluster.embedded().awaitQuiet();
      StripeState before = cluster.stripes(FILES);
      Await.until("the first ticket has run out", () -> Instant.now().isAfter(firstTicketEnds));
      hdfsLbm("resume").assertOk();

      try (Readers readers = new Readers(cluster.fs(), FILES, BYTES)) {
        daemon.await(
            "blocks have moved",
            () -> Pattern.compile("Round \\d+: [1-9] of").matcher(daemon.log()).find());
        readers.awaitReads(10);
      }
      cluster.awaitUnharmed(before, FILES);
      assertThat(daemon.log()).doesNotContain("refused us", "failed:");
      try (NameNodeClient nameNode =
          NameNodeClient.connect(cluster.fs().getConf(), Settings.defaults())) {
        Configuration shipped = new Configuration();
        shipped.addResource(site.toUri().toURL());
        assertThat(
                DataNodeCalls.balancingBandwidth(
                    nameNode.nodes(), cluster.holder("/a", 0), shipped))
            .isPresent();
      }
      assertThat(daemon.log().lines().filter(line -> line.contains("KrbAsRep cons")))
          .as("tickets from the KDC")
          .hasSizeGreaterThan(1);

      assertThat(daemon.url().getScheme()).isEqualTo("https");
      SSLFactory tls = clientTls();
      for (String path :
          List.of("/status", "/prom", "/health", "/jmx", "/", "/metrics/%2e%2e/status")) {
        assertThat(anonymousStatus(daemon.url().resolve(path))).as(path).isEqualTo(401);
      }
      assertThat(anonymousStatus(daemon.url().resolve("/metrics"))).isEqualTo(200);
      assertThat(pageAs("alice", daemon.url().toURL(), tls))
          .contains("Rounds")
          .doesNotContain("Hottest files");
      assertThat(pageAs("hdfs/localhost", daemon.url().toURL(), tls)).contains("Hottest files");
    }
  }

  @Test
  void readsTheCountersAndThePluginsCountsOverTlsWithSpnego() throws Exception {
    cluster.write("/counted", RS_3_2, BYTES);
    cluster.read("/counted");
    int port = cluster.fs().getDataNodeStats()[0].getInfoSecurePort();
    assertThat(anonymousStatus(URI.create("https://localhost:" + port + "/jmx"))).isEqualTo(401);

    Cli measured =
        Launcher.run(
            folder,
            Map.of("HADOOP_CONF_DIR", folder.toString(), "HDFS_LBM_OPTS", kerberosOption()),
            Launcher.SCRIPT,
            "measure",
            "-conf",
            site,
            "-fs",
            cluster.hadoop().getURI(),
            "--for",
            "1s",
            "--out",
            folder.resolve("counters.csv"));

    assertThat(measured.assertOk().err()).doesNotContain("could not be read");
    assertThat(Counters.read(folder.resolve("counters.csv"), Progress.NONE).samples()).hasSize(12);
    assertThat(OwnTrace.totalsIn(folder.resolve("counters.csv")))
        .isNotEmpty()
        .isEqualTo(trace.totals());
  }

  @Test
  void namesABadKeytabAndAUserWhoIsNotTheSuperuser() throws Exception {
    hdfsLbm("status", "--principal", "nobody")
        .assertFails(ExitCode.NOT_PERMITTED, "Cannot log in as nobody", "klist -k");
    hdfsLbm("status", "--keytab", folder.resolve("none"))
        .assertFails(ExitCode.NOT_PERMITTED, "the file is missing");
    hdfsLbm("status", "--principal", "alice").assertFails(ExitCode.NOT_PERMITTED, "HDFS superuser");
    hdfsLbm("status", "--keytab", "").assertFails(ExitCode.NOT_PERMITTED, "kinit");
  }

  private static SSLFactory clientTls() throws Exception {
    SSLFactory tls = new SSLFactory(SSLFactory.Mode.CLIENT, cluster.fs().getConf());
    tls.init();
    return tls;
  }

  private static int anonymousStatus(URI page) throws Exception {
    return clientTls()
        .configure((HttpsURLConnection) page.toURL().openConnection())
        .getResponseCode();
  }

  private static String pageAs(String user, URL url, SSLFactory tls) throws Exception {
    return UserGroupInformation.loginUserFromKeytabAndReturnUGI(user, keytab.toString())
        .doAs(
            (PrivilegedExceptionAction<String>)
                () ->
                    new String(
                        new AuthenticatedURL(null, tls)
                            .openConnection(url, new AuthenticatedURL.Token())
                            .getInputStream()
                            .readAllBytes(),
                        UTF_8));
  }

  private static Cli hdfsLbm(String command, Object... options) throws Exception {
    return Launcher.run(
        folder,
        Map.of("HDFS_LBM_OPTS", kerberosOption()),
        Stream.concat(
                Stream.of(
                    Launcher.SCRIPT, command, "-conf", site, "-fs", cluster.hadoop().getURI()),
                Arrays.stream(options))
            .toArray());
  }

  /** For the daemon alone: the DataNodes of one JVM cannot renew theirs. */
  private static String shortTickets() throws IOException {
    String settings =
        Files.readString(kdc.getKrb5conf().toPath())
            .replace(
                "[libdefaults]", "[libdefaults]\nticket_lifetime = " + TICKET_LIFE.toSeconds());
    return "-Dsun.security.krb5.debug=true -Djava.security.krb5.conf="
        + Files.writeString(folder.resolve("short.conf"), settings);
  }
}
