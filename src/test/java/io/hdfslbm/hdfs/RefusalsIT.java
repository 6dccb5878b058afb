package io.hdfslbm.hdfs;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.ExitCode;
import io.hdfslbm.Units;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.StoppedNode;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.RollingUpgradeAction;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.server.balancer.NameNodeConnector;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.VersionInfo;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The states in which nothing may move. The cluster is exactly as wide as its stripes. */
@Tag("slow")
class RefusalsIT {
  @TempDir static Path folder;
  private static LiveCluster cluster;
  private static Path log;

  @BeforeAll
  static void start() throws Exception {
    cluster = new LiveCluster(LiveCluster.configuration(), 3, 3);
    cluster.write("/a", Clusters.XOR_2_1, 2 * Units.MIB);
    cluster.write("/b", Clusters.XOR_2_1, 2 * Units.MIB);
    cluster.embedded().awaitQuiet();
    log = new AuditLines().open("/a", 5).open("/b", 5).writeTo(folder.resolve("log"));
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @AfterEach
  void theClusterIsUsableAgain() {
    run().assertOk();
  }

  @Test
  void aClusterAsWideAsItsStripesSaysSoAndSucceeds() {
    Cli cli = run().assertOk();

    assertThat(cli.out()).contains("No moves", "no free node", "a move needs at least 4");
    assertThat(cli.err()).contains("Warning: the log ends");
  }

  @Test
  void safeModeStopsMovesButNotPlans() throws IOException {
    safeMode(SafeModeAction.SAFEMODE_ENTER);
    try {
      run().assertFails(ExitCode.CLUSTER_UNSAFE, "safe mode");
      cluster
          .run("apply", LiveCluster.savePlan(folder.resolve("plan"), null))
          .assertFails(ExitCode.CLUSTER_UNSAFE, "safe mode");
      cluster.run("plan", "--audit-log", log).assertOk();
    } finally {
      safeMode(SafeModeAction.SAFEMODE_LEAVE);
    }
  }

  @Test
  void aRollingUpgradeStopsMoves() throws IOException {
    safeMode(SafeModeAction.SAFEMODE_ENTER);
    cluster.fs().rollingUpgrade(RollingUpgradeAction.PREPARE);
    try {
      run()
          .assertFails(
              ExitCode.CLUSTER_UNSAFE, "upgrade is not finalized", "-rollingUpgrade finalize");
    } finally {
      cluster.fs().rollingUpgrade(RollingUpgradeAction.FINALIZE);
    }
  }

  @Test
  void anUpgradeStopsMoves() throws Exception {
    List<StoppedNode> stopped =
        Stream.generate(
                () -> cluster.stop(cluster.hadoop().getDataNodes().get(0).getDatanodeUuid()))
            .limit(3)
            .toList();
    cluster.hadoop().restartNameNode(0, false, "-upgrade");
    cluster.restart(stopped);
    // This JVM's pooled connection to the old NameNode fails once.
    Await.until("the NameNode answers", () -> run().exit() != ExitCode.UNREACHABLE.number());
    Await.until("safe mode has ended", () -> !cluster.hadoop().getNameNode().isInSafeMode());
    try {
      run().assertFails(ExitCode.CLUSTER_UNSAFE, "upgrade is not finalized", "-finalizeUpgrade");
    } finally {
      cluster.fs().finalizeUpgrade();
    }
  }

  @ParameterizedTest
  @CsvSource({"/system/balancer.id,The Balancer", "/system/mover.id,The Mover"})
  void theBalancerOrTheMoverStopsMoves(String idFile, String name) throws IOException {
    NameNodeConnector rival =
        new NameNodeConnector(
            name, cluster.hadoop().getURI(), path(idFile), null, cluster.fs().getConf(), 1);
    try {
      run().assertFails(ExitCode.LOCK_HELD, name, idFile);
    } finally {
      rival.close();
    }
  }

  @Test
  void aNameNodeWithHdfs16420StopsMoves() throws Exception {
    Field common = VersionInfo.class.getDeclaredField("COMMON_VERSION_INFO");
    Field info = VersionInfo.class.getDeclaredField("info");
    common.setAccessible(true);
    info.setAccessible(true);
    Properties reported = (Properties) info.get(common.get(null));
    Object real = reported.put("version", "3.3.1");
    try {
      run().assertFails(ExitCode.CLUSTER_UNSAFE, "Hadoop 3.3.1", "HDFS-16420");
    } finally {
      reported.put("version", real);
    }
  }

  @Test
  void aUserWhoIsNotSuperuserIsToldSoAndCannotReadOurState() throws Exception {
    run().assertOk();
    UserGroupInformation user =
        UserGroupInformation.createUserForTesting("analyst", new String[] {"users"});

    user.doAs((PrivilegedExceptionAction<Cli>) RefusalsIT::run)
        .assertFails(ExitCode.NOT_PERMITTED, "analyst", "superuser");
    assertThat(cluster.fs().getFileStatus(path("/system/lbm")).getPermission())
        .hasToString("rwx------");
    assertThat(cluster.fs().getFileStatus(path("/system")).getPermission())
        .hasToString("rwxr-xr-x");
  }

  @Test
  void exactlyOneOfSeveralContendersGetsTheLock() throws Exception {
    cluster.fs().delete(path("/system/lbm"), true);
    ExecutorService threads = Executors.newFixedThreadPool(4);
    List<Callable<StateStore.Lease>> contenders = Collections.nCopies(4, cluster.state()::lock);
    // The first turn races to create the file, and the later ones to append to it.
    for (int turn = 0; turn < 5; turn++) {
      List<StateStore.Lease> held = new ArrayList<>();
      for (Future<StateStore.Lease> attempt : threads.invokeAll(contenders)) {
        try {
          held.add(attempt.get());
        } catch (ExecutionException e) {
          assertThat(e.getCause()).hasMessageContaining("holds the lock");
        }
      }
      assertThat(held).hasSize(1);
      run()
          .assertFails(
              ExitCode.LOCK_HELD, "Another hdfs-lbm", "process " + ProcessHandle.current().pid());
      held.get(0).close();
    }
    threads.shutdown();
  }

  @Test
  void aLockWhoseLeaseLapsedIsTakenOverAndItsHolderFindsOut() throws Exception {
    try (StateStore.Lease lock = cluster.state().lock()) {
      lock.checkHeld();
      cluster.hadoop().setLeasePeriod(1, 3_600_000);
      try {
        Await.until("the lease has lapsed", () -> run().exit() == 0);
      } finally {
        cluster.hadoop().setLeasePeriod(60_000, 3_600_000);
      }

      assertThatThrownBy(lock::checkHeld).hasMessageContaining("has lost the lock");
    }
  }

  private static void safeMode(SafeModeAction action) throws IOException {
    cluster.fs().getClient().setSafeMode(action);
  }

  private static Cli run() {
    return cluster.run("run", "--audit-log", log);
  }

  @Test
  void aMountTableInThePlaceOfTheHdfsSchemeIsPassedBy() {
    cluster
        .run(
            "run",
            "--audit-log",
            log,
            "-Dfs.hdfs.impl=" + ViewFileSystemOverloadScheme.class.getName(),
            "-Dfs.viewfs.overload.scheme.target.hdfs.impl=" + DistributedFileSystem.class.getName(),
            "-Dfs.viewfs.mounttable.localhost.link./data=" + cluster.hadoop().getURI() + "/")
        .assertOk();
  }
}
