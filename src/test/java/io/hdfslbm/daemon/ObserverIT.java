package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.NameNodeHttp;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.qjournal.MiniQJMHACluster;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.apache.hadoop.hdfs.server.namenode.ha.ObserverReadProxyProvider;
import org.apache.hadoop.hdfs.server.protocol.NamenodeProtocols;
import org.apache.log4j.FileAppender;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.apache.log4j.spi.LoggingEvent;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An active NameNode and an Observer on JournalNodes, and clients that read from the Observer. */
@Tag("slow")
class ObserverIT {
  private static final List<String> FILES = List.of("/data/a", "/data/b", "/data/c");
  private static final long BYTES = 200_000;
  private static final int ACTIVE = 0;
  private static final int OBSERVER = 1;

  @TempDir static Path folder;
  private static MiniQJMHACluster journalled;
  private static MiniDFSCluster cluster;
  private static final List<HttpServer> pages = new ArrayList<>();
  private static Path site;
  private static DistributedFileSystem fs;

  @BeforeAll
  static void start() throws Exception {
    LiveCluster.closeShared();
    Configuration conf = LiveCluster.configuration();
    conf.set(MiniDFSCluster.HDFS_MINIDFS_BASEDIR, folder.resolve("dfs").toString());
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_STATE_CONTEXT_ENABLED_KEY, true);
    conf.setBoolean(DFSConfigKeys.DFS_HA_TAILEDITS_INPROGRESS_KEY, true);
    conf.set(DFSConfigKeys.DFS_HA_TAILEDITS_PERIOD_KEY, "100ms");
    MiniQJMHACluster.Builder builder = new MiniQJMHACluster.Builder(conf);
    builder.getDfsBuilder().numDataNodes(6).storagesPerDatanode(1);
    journalled = builder.build();
    cluster = journalled.getDfsCluster();
    cluster.transitionToActive(ACTIVE);
    cluster.transitionToObserver(OBSERVER);
    cluster.triggerHeartbeats();
    cluster.triggerBlockReports();

    Configuration client = new Configuration(false);
    HATestUtil.setFailoverConfigurations(
        client,
        MiniQJMHACluster.NAMESERVICE,
        IntStream.of(OBSERVER, ACTIVE)
            .mapToObj(each -> cluster.getNameNode(each).getNameNodeAddress())
            .toList(),
        ObserverReadProxyProvider.class);
    // So that every connection meets the Observer first.
    client.setBoolean(HdfsClientConfigKeys.Failover.RANDOM_ORDER, false);
    client.set("dfs.client.failover.sleep.base.millis", "50");
    site = folder.resolve("site.xml");
    try (OutputStream out = Files.newOutputStream(site)) {
      client.writeXml(out);
    }
    Configuration whole = new HdfsConfiguration();
    whole.addResource(client);
    fs = (DistributedFileSystem) FileSystem.newInstance(whole);
  }

  @AfterAll
  static void stop() throws IOException {
    pages.forEach(page -> page.stop(0));
    fs.close();
    journalled.shutdown();
  }

  @Test
  void aDaemonRelievesReadsThatOnlyTheObserverLoggedAndAsksItNothing() throws Exception {
    Writes.onFirstNodes(cluster, fs, FILES, XOR_2_1, BYTES);
    StripeState before = StripeState.of(cluster, fs, FILES);
    Path activeLog = startAuditLog(ACTIVE);
    Path observerLog = startAuditLog(OBSERVER);

    try (Readers readers = new Readers(fs, FILES, BYTES);
        RunningDaemon daemon =
            RunningDaemon.inThisJvm(
                "-conf", site, "--audit-log", activeLog, observerLog, "--algorithm", "lbm")) {
      daemon.await("the files are apart", () -> daemon.metric("moves_done_total") >= 2);
      readers.awaitReads(12);
    }

    assertThat(activeLog).content().contains("/system/lbm").doesNotContain("open\tsrc=/data");
    assertThat(Files.readAllLines(observerLog))
        .isNotEmpty()
        .allMatch(line -> line.contains("open\tsrc=/data"));
    LiveCluster.awaitUnharmed(before, () -> StripeState.of(cluster, fs, FILES));
  }

  @Test
  void theOpensThatAnObserverServesAreCounted() throws Exception {
    Configuration conf = new Configuration(fs.getConf());
    for (int i : List.of(ACTIVE, OBSERVER)) {
      HttpServer page =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
      // The NameNodes of one JVM would show the same bean.
      AtomicLong opens = new AtomicLong();
      page.createContext(
          "/jmx",
          exchange -> {
            byte[] bean =
                ("{\"beans\":[{\"GetBlockLocations\":"
                        + opens.addAndGet(i == ACTIVE ? 7 : 1000)
                        + "}]}")
                    .getBytes(UTF_8);
            exchange.sendResponseHeaders(200, bean.length);
            exchange.getResponseBody().write(bean);
            exchange.close();
          });
      page.start();
      pages.add(page);
      conf.set(
          "dfs.namenode.http-address."
              + MiniQJMHACluster.NAMESERVICE
              + ".nn"
              + (i == ACTIVE ? 2 : 1),
          "127.0.0.1:" + page.getAddress().getPort());
    }

    assertThat(new NameNodeHttp(fs, conf).countOpens().get()).hasValue(1007);
    pages.get(OBSERVER).stop(0);
    assertThat(new NameNodeHttp(fs, conf).countOpens().get()).hasValue(7);
  }

  @Test
  @Tag("hadoop-behaviour")
  void onlyTheActivesSafeModeHoldsMovesBack() throws IOException {
    assertThat(obstacleWithSafeModeOn(OBSERVER)).isEmpty();
    assertThat(obstacleWithSafeModeOn(ACTIVE)).contains("safe mode");
  }

  private static String obstacleWithSafeModeOn(int nameNode) throws IOException {
    NamenodeProtocols rpc = cluster.getNameNodeRpc(nameNode);
    rpc.setSafeMode(SafeModeAction.SAFEMODE_ENTER, false);
    try {
      return Cli.run("status", "-conf", site, "--format", "json")
          .assertOk()
          .json()
          .path("obstacle")
          .asText();
    } finally {
      rpc.setSafeMode(SafeModeAction.SAFEMODE_LEAVE, false);
    }
  }

  /** The NameNodes of one JVM share a logger, but their threads are named for their ports. */
  private static Path startAuditLog(int nameNode) throws IOException {
    String port = " " + cluster.getNameNodePort(nameNode);
    Path file = folder.resolve("nn" + nameNode + ".log");
    Logger logger = Logger.getLogger(FSNamesystem.class.getName() + ".audit");
    logger.setAdditivity(false);
    logger.setLevel(Level.INFO);
    logger.addAppender(
        new FileAppender(new PatternLayout("%d{ISO8601} %p %c{2}: %m%n"), file.toString()) {
          @Override
          public void append(LoggingEvent event) {
            if (event.getThreadName().endsWith(port)) {
              super.append(event);
            }
          }
        });
    return file;
  }
}
