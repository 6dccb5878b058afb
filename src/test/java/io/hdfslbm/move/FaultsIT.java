package io.hdfslbm.move;

import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.StoppedNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.impl.FsVolumeImpl;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A plan of two moves, one after the other, meets a fault. Each file has eight groups. Readers run
 * throughout, some on streams that stay open, and afterwards no file may be worse off.
 */
@Tag("slow")
class FaultsIT {
  private static final String FIRST = "/data/first";
  private static final String SECOND = "/data/second";
  private static final EcPolicy POLICY = Clusters.policy("RS-3-2-64k");
  private static final long BYTES = 8L * POLICY.dataUnits() * POLICY.cellBytes();

  @TempDir static Path folder;
  private static LiveCluster cluster;

  private PlannedMove first;
  private PlannedMove second;
  private List<String> surviving = List.of(FIRST, SECOND);
  private StripeState before;
  private Readers readers;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = LiveCluster.withSmallBlocks(POLICY.cellBytes());
    conf.setBoolean(DFSConfigKeys.DFS_DATANODE_BLOCK_PINNING_ENABLED, true);
    conf.set(
        DFSConfigKeys.DFS_HOSTS_EXCLUDE, Files.createFile(folder.resolve("exclude")).toString());
    cluster = new LiveCluster(conf, 12, 3);
    cluster.addPolicy(POLICY);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void writeAndRead() throws Exception {
    for (String file : surviving) {
      cluster.writeAnywhere(file, POLICY, BYTES);
    }
    first = cluster.move(FIRST, 0, true);
    // The second move would rightly be skipped if a holder of its group had died with the first.
    while (cluster.firstGroup(SECOND).blocks().stream()
        .anyMatch(block -> block.node().equals(first.to()))) {
      cluster.fs().delete(path(SECOND), false);
      cluster.writeAnywhere(SECOND, POLICY, BYTES);
    }
    second = cluster.move(SECOND, 0, true, first.to());
    before = cluster.stripes(surviving);
    readers = new Readers(cluster.fs(), surviving, BYTES);
  }

  @AfterEach
  void verify() throws Exception {
    try {
      Copies.release();
      readers.awaitReads(4);
      readers.close();
      cluster.awaitUnharmed(before, surviving);
    } finally {
      cluster.fs().delete(path("/data"), true);
    }
  }

  @Test
  void theSourceDiesMidMove() throws Exception {
    Future<Cli> applying = applyUntilMidMove();
    StoppedNode stopped = cluster.stop(first.from());
    Copies.release();
    Cli cli = applying.get();
    cluster.restart(List.of(stopped));

    cli.assertFails(ExitCode.MOVES_FAILED);
    assertThat(statuses(cli).get(0)).isEqualTo("failed");
    assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.from());
  }

  @Test
  void theTargetDiesMidMoveAndALaterRoundSettlesIt() throws Exception {
    Future<Cli> applying = applyUntilMidMove();
    StoppedNode stopped = cluster.stop(first.to());
    Copies.release();
    Cli cli = applying.get();
    cluster.restart(List.of(stopped));

    cli.assertFails(ExitCode.MOVES_FAILED);
    assertThat(statuses(cli).get(0)).isIn("unconfirmed", "failed");
    assertThat(statuses(cli).get(1)).isEqualTo("done");
    cluster
        .run(
            "apply", LiveCluster.savePlan(folder.resolve("empty"), null), "--move-timeout", "100ms")
        .assertOk();
    assertThat(statuses(cluster.run("status", cli.json().get("round"), "--format", "json")))
        .containsExactly("failed", "done");
    assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.from());
  }

  @Test
  void theFileOfTheMoveUnderWayIsDeleted() throws Exception {
    keepOnly(SECOND);
    Future<Cli> applying = applyUntilMidMove();
    cluster.fs().delete(path(FIRST), false);
    Copies.release();

    assertThat(statuses(applying.get().assertOk())).containsExactly("skipped", "done");
  }

  @Test
  @Tag("hadoop-behaviour")
  void theFileOfTheMoveUnderWayIsConcatenated() throws Exception {
    keepOnly(SECOND);
    cluster.writeAnywhere("/data/whole", POLICY, BYTES);
    Future<Cli> applying = applyUntilMidMove();

    cluster.fs().concat(path("/data/whole"), new org.apache.hadoop.fs.Path[] {path(FIRST)});
    Copies.release();

    assertThat(statuses(applying.get().assertOk())).containsExactly("done", "done");
    assertThat(cluster.read("/data/whole")).endsWith(LiveCluster.content(FIRST, BYTES));
  }

  @Test
  @Tag("hadoop-behaviour")
  void theFileOfTheMoveUnderWayIsDeletedButStaysInASnapshot() throws Exception {
    keepOnly(SECOND);
    cluster.fs().allowSnapshot(path("/data"));
    cluster.fs().createSnapshot(path("/data"), "s");
    try {
      Future<Cli> applying = applyUntilMidMove();

      cluster.fs().delete(path(FIRST), false);
      Copies.release();

      assertThat(statuses(applying.get().assertOk())).containsExactly("done", "done");
      assertThat(cluster.holder("/data/.snapshot/s/first", 0)).isEqualTo(first.to());
    } finally {
      cluster.fs().deleteSnapshot(path("/data"), "s");
    }
  }

  @Test
  @Tag("hadoop-behaviour")
  void aHolderHasStoppedAndTheNameNodeDoesNotKnowYet() throws Exception {
    StoppedNode stopped = cluster.stop(cluster.holder(FIRST, 4));

    Cli cli = apply(first);
    cluster.restart(List.of(stopped));

    assertThat(cli.assertOk().json().at("/outcomes/0/reason").asText())
        .endsWith("which does not answer");
    assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.from());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theStateFolderIsOverAQuota(boolean ofSpace) throws Exception {
    cluster.run("resume").assertOk();
    apply().assertOk();
    Path log = new AuditLines().open(FIRST).writeTo(folder.resolve("log"));
    long none = HdfsConstants.QUOTA_RESET;
    cluster.fs().setQuota(path("/system/lbm"), ofSpace ? none : 1, ofSpace ? 1 : none);
    try {
      for (Cli cli :
          List.of(apply(first), cluster.run("run", "--publish-only", "--audit-log", log))) {
        assertThat(cli.assertFails(ExitCode.MOVES_FAILED, "quota").err())
            .doesNotContain("Cannot reach", "Self-suppression");
      }
      Cli round =
          cluster
              .run("run", "--audit-log", log)
              .assertFails(ExitCode.MOVES_FAILED, "A quota keeps");
      assertThat(round.err()).doesNotContain("Self-suppression");
    } finally {
      cluster.fs().setQuota(path("/system/lbm"), none, none);
    }
  }

  @Test
  void theFileOfTheNextMoveIsOverwritten() throws Exception {
    keepOnly(FIRST);
    Future<Cli> applying = applyUntilMidMove();
    cluster.writeAnywhere(SECOND, POLICY, new byte[1000]);
    Copies.release();

    assertThat(statuses(applying.get().assertOk())).containsExactly("done", "skipped");
    assertThat(cluster.read(SECOND)).isEqualTo(new byte[1000]);
  }

  @Test
  void decommissioningOfBothTargetsBeginsMidMove() throws Exception {
    Future<Cli> applying = applyUntilMidMove("--move-timeout", "6s");
    try {
      exclude(first.to(), second.to());
      Copies.release();
      Cli cli = applying.get();

      assertThat(cli.json().at("/outcomes/1/reason").asText()).contains("decommission");
      assertThat(statuses(cli).get(0)).isNotEqualTo("done");
    } finally {
      // Hadoop now drops one of each pair of copies. It may pick more nodes than a stream can miss.
      readers.duringOutage(
          () -> {
            exclude();
            cluster.awaitUnharmed(before, surviving);
            cluster.embedded().awaitQuiet();
            readers.renewStreams();
            return null;
          });
    }
  }

  @Test
  @Tag("hadoop-behaviour")
  void theTargetIsFull() throws Exception {
    org.apache.hadoop.hdfs.server.datanode.DataNode target = cluster.dataNode(first.to());
    try (FsDatasetSpi.FsVolumeReferences volumes = target.getFSDataset().getFsVolumeReferences()) {
      FsVolumeImpl volume = (FsVolumeImpl) volumes.get(0);
      // At first the NameNode has not heard of it.
      DataNodeTestUtils.setHeartbeatsDisabledForTests(target, true);
      volume.setCapacityForTesting(1);
      try {
        Cli unaware = apply(first).assertFails(ExitCode.MOVES_FAILED);
        assertThat(unaware.json().at("/outcomes/0/reason").asText())
            .contains("Out of space", "additional-available-space");
        DataNodeTestUtils.setHeartbeatsDisabledForTests(target, false);
        Await.until("the NameNode knows", () -> cluster.descriptor(first.to()).getRemaining() == 0);
        assertThat(apply(first).assertOk().json().at("/outcomes/0/reason").asText())
            .contains("has room for 0 bytes");
      } finally {
        DataNodeTestUtils.setHeartbeatsDisabledForTests(target, false);
        volume.setCapacityForTesting(-1);
      }
    }
    Await.until("it has room again", () -> cluster.descriptor(first.to()).getRemaining() > 0);
  }

  @Test
  @Tag("hadoop-behaviour")
  void theBlockIsPinned() throws Exception {
    cluster.dataNode(first.from()).getFSDataset().setPinning(cluster.block(first));

    Cli cli = apply(first, second).assertFails(ExitCode.MOVES_FAILED);

    assertThat(statuses(cli)).containsExactly("failed", "done");
    assertThat(cli.json().at("/outcomes/0/reason").asText()).contains("pinned");
    Path log = new AuditLines().open(FIRST).writeTo(folder.resolve("log"));
    assertThat(cluster.run("plan", "--audit-log", log, "--cool-down", "0").assertOk().out())
        .contains("Left 1 block group alone: the group has a block that is pinned");
  }

  @Test
  @Tag("hadoop-behaviour")
  void theSourceIsCorruptAndItsBytesAreNotSpread() throws Exception {
    // A reader would find the damage first, so it is in parity.
    PlannedMove ofParity = cluster.move(FIRST, 3, true);
    cluster.hadoop().corruptReplica(cluster.dataNode(ofParity.from()), cluster.block(ofParity));

    Cli cli = apply(ofParity).assertFails(ExitCode.MOVES_FAILED);

    assertThat(statuses(cli)).containsExactly("failed");
    assertThat(cli.json().at("/outcomes/0/reason").asText()).contains("failed its checksum");
    assertThat(cluster.holder(FIRST, 3)).isEqualTo(ofParity.from());
    assertThat(cluster.dataNode(ofParity.to()).getFSDataset().contains(cluster.block(ofParity)))
        .isFalse();
    assertThat(apply(first).assertOk().out()).contains("cooling down");
    // As the block scanner would in time.
    cluster.dataNode(ofParity.from()).reportBadBlocks(cluster.block(ofParity));
    LiveCluster.awaitMended(before, () -> cluster.stripes(surviving));
    Await.until(
        "the rebuild is counted", () -> !cluster.stripes(surviving).harmSince(before).isEmpty());
    before = cluster.stripes(surviving);
  }

  @Test
  void theNameNodeRestartsMidMove() throws Exception {
    Future<Cli> applying = applyUntilMidMove();
    readers.duringOutage(cluster::restartNameNode);
    Copies.release();

    Cli cli = applying.get();
    assertThat(statuses(cli).get(0)).as(cli.out()).isEqualTo("done");
    assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.to());
  }

  @Test
  void aStartingNameNodeThatHasHeardOfOneCopyConfirmsNothing() throws Exception {
    org.apache.hadoop.hdfs.server.datanode.DataNode source = cluster.dataNode(first.from());
    Future<Cli> applying = applyUntilMidMove();
    // Without heartbeats the source is not told to delete its copy, nor to register again.
    DataNodeTestUtils.setHeartbeatsDisabledForTests(source, true);
    Copies.release();
    Await.until("both copies are listed", () -> cluster.locations(FIRST).size() == 6);
    // A mover that never saw the new copy could not tell a dropped one from one yet to be reported.
    long unseen = fileLookups();
    Await.until("the mover has seen them", () -> fileLookups() > unseen + 1);
    readers.duringOutage(
        () -> {
          try {
            cluster.restartNameNodeInSafeMode();
            Await.until("the others have reported", () -> reportedCopies(FIRST) == 5);
            long asked = fileLookups();
            Await.until("it has been asked", () -> applying.isDone() || fileLookups() > asked + 3);
            assertThat(applying).isNotDone();
          } finally {
            DataNodeTestUtils.setHeartbeatsDisabledForTests(source, false);
            Await.until("the source has reported", () -> reportedCopies(FIRST) == 6);
            cluster.awaitNameNode();
          }
          return null;
        });

    // The NameNode has forgotten which of the two copies it was to drop.
    String status = statuses(applying.get()).get(0);
    assertThat(status).isEqualTo(cluster.holder(FIRST, 0).equals(first.to()) ? "done" : "failed");
  }

  @Test
  void aPauseWhileTheJournalHangsStillStopsTheMove() throws Exception {
    Callable<?> pause =
        () -> {
          cluster.run("pause").assertOk();
          Await.untilTheMoverMustLookAgain();
          return null;
        };
    try {
      Cli cli = applyWhileTheJournalHangsFor(pause).assertFails(ExitCode.HELD_BACK, "paused");
      assertThat(statuses(cli)).containsExactly("skipped");
    } finally {
      cluster.run("resume").assertOk();
    }
    assertThat(statuses(apply(first).assertOk())).containsExactly("done");
  }

  @Test
  void aMoveIsJudgedAgainAfterTheJournalHangs() throws Exception {
    keepOnly(SECOND);

    Cli cli = applyWhileTheJournalHangsFor(() -> cluster.fs().delete(path(FIRST), false));

    assertThat(cli.assertOk().json().at("/outcomes/0/reason").asText())
        .isEqualTo("the file no longer exists");
  }

  @Test
  void aRoundThatHasLostTheLockLeavesTheJournalAlone() throws Exception {
    apply(first).assertOk();
    try (StateStore.Lease lost = cluster.state().lock()) {
      Journal journal = new Journal(cluster.state(), Clusters.context(Settings.defaults()));
      RoundRecord round = journal.current().get(0);
      cluster.fs().recoverLease(path("/system/lbm/lock"));
      cluster.state().lock().close();

      assertThatThrownBy(() -> journal.rewrite(round, lost))
          .hasMessageContaining("has lost the lock");
    }
  }

  @Test
  @Tag("hadoop-behaviour")
  void theLockIsLostMidMoveAndNoOtherMoveStarts() throws Exception {
    Future<Cli> applying = applyUntilMidMove();
    cluster.fs().recoverLease(path("/system/lbm/lock"));
    try (StateStore.Lease lock = cluster.state().lock()) {
      Copies.release();
      Cli cli = applying.get().assertFails(ExitCode.LOCK_HELD, "has lost the lock");

      assertThat(statuses(cli)).containsExactly("done", "skipped");
      lock.checkHeld();
    }
  }

  @Test
  void aPauseMidMoveStopsTheRestAndUndoPutsTheBlockBack() throws Exception {
    Future<Cli> applying = applyUntilMidMove();
    cluster.run("pause", "--reason", "disk swap").assertOk();
    try {
      Await.untilTheMoverMustLookAgain();
      Copies.release();
      Cli cli = applying.get().assertFails(ExitCode.HELD_BACK, "paused", "disk swap");
      assertThat(statuses(cli)).containsExactly("done", "skipped");

      readers.switchTo(List.of(SECOND));
      cluster.fs().rename(path(FIRST), path("/data/renamed"));

      assertThat(
              statuses(cluster.run("undo", "--max-stream-age", 0, "--format", "json").assertOk()))
          .containsExactly("done");
      cluster.fs().rename(path("/data/renamed"), path(FIRST));
      assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.from());
      assertThat(statuses(cluster.run("undo", "--format", "json").assertOk()))
          .containsExactly("skipped");
      apply(second).assertFails(ExitCode.HELD_BACK, "--while-paused");
      assertThat(statuses(apply(List.of("--while-paused"), second).assertOk()))
          .containsExactly("done");
    } finally {
      cluster.run("resume").assertOk();
    }
  }

  @Test
  void undoKeepsTheRules() throws Exception {
    long round = apply(first).assertOk().json().get("round").asLong();

    assertThat(
            cluster
                .run("undo", round, "--max-stream-age", 0, "--exclude", first.from())
                .assertOk()
                .out())
        .contains("skipped", "is excluded");
    assertThat(cluster.holder(FIRST, 0)).isEqualTo(first.to());
    cluster.run("undo", 999).assertFails(ExitCode.BAD_INPUT, "no round 999");
  }

  private void keepOnly(String file) throws Exception {
    surviving = List.of(file);
    readers.switchTo(surviving);
    before = cluster.stripes(surviving);
  }

  private static void exclude(String... nodes) throws IOException {
    Files.write(
        folder.resolve("exclude"),
        Arrays.stream(nodes).map(node -> cluster.descriptor(node).getXferAddr()).toList());
    cluster.dataNodeManager().refreshNodes(cluster.hadoop().getConfiguration(0));
  }

  private Future<Cli> applyUntilMidMove(String... options) throws Exception {
    Copies.hold(cluster.hadoop());
    Future<Cli> applying =
        CompletableFuture.supplyAsync(() -> apply(List.of(options), first, second));
    Await.until("the first copy is under way", () -> Copies.isOneHeld() || applying.isDone());
    return applying;
  }

  /** The fault comes while a DataNode holds up the entry that announces the first move. */
  private Cli applyWhileTheJournalHangsFor(Callable<?> fault) throws Exception {
    FutureTask<?> once = new FutureTask<>(fault);
    DataNodeFaultInjector usual = DataNodeFaultInjector.get();
    try {
      DataNodeFaultInjector.set(
          new DataNodeFaultInjector() {
            @Override
            public void stopSendingPacketDownstream(String mirror) throws IOException {
              if (cluster.fs().exists(path("/system/lbm/cooling/" + first.group()))) {
                once.run();
              }
            }
          });
      Cli cli = apply(first);
      once.get(0, TimeUnit.SECONDS);
      return cli;
    } finally {
      DataNodeFaultInjector.set(usual);
    }
  }

  private static int reportedCopies(String file) {
    try {
      return cluster.locations(file).size();
    } catch (IOException connectionFromBeforeTheRestart) {
      return 0;
    }
  }

  private static long fileLookups() throws IllegalAccessException {
    Object metrics = org.apache.hadoop.hdfs.server.namenode.NameNode.getNameNodeMetrics();
    return ((MutableCounterLong) FieldUtils.readField(metrics, "fileInfoOps", true)).value();
  }

  private Cli apply(PlannedMove... moves) {
    return apply(List.of(), moves);
  }

  private Cli apply(List<String> options, PlannedMove... moves) {
    Path plan = LiveCluster.savePlan(folder.resolve("plan"), null, moves);
    return cluster.run(
        "apply",
        Stream.concat(Stream.of(plan, "--parallel-moves", 1, "--format", "json"), options.stream())
            .toArray());
  }

  private static List<String> statuses(Cli cli) throws IOException {
    return cli.json().get("outcomes").findValuesAsText("status");
  }
}
