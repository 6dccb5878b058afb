package io.hdfslbm.policy;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.Rivals;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Copies;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.Status;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The real Balancer, on real disks. One DataNode is given a small disk, so the Balancer empties it.
 */
@Tag("slow")
class BesideBalancerIT {
  private static final long BYTES = 200_000;
  private static final EcPolicy POLICY = Clusters.policy("RS-3-2-64k");
  private static final List<String> FILES =
      IntStream.range(0, 24).mapToObj(i -> "/data/f" + i).toList();
  private static LiveCluster cluster;
  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster =
        new LiveCluster(
            LiveCluster.forBalancer(LiveCluster.withSmallBlocks(2 * POLICY.cellBytes())), 9, 3);
    cluster.addPolicy(POLICY);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @AfterEach
  void empty() throws Exception {
    Copies.release();
    cluster.fs().delete(LiveCluster.path("/data"), true);
    cluster.fs().delete(LiveCluster.path("/system"), true);
    Await.until(
        "the disks are empty",
        () ->
            cluster.dataNodeManager().getDatanodes().stream()
                .allMatch(each -> each.getDfsUsed() < 100_000));
    cluster.setCapacity(-1);
  }

  @Test
  void ourPolicyKeepsItOffTheHottestGroupsAndTheStockOneDoesNot() throws Exception {
    for (String file : FILES) {
      cluster.write(file, POLICY, BYTES);
    }
    List<String> hot = FILES.subList(0, 2);
    List<List<InternalBlock>> before = layoutsOf(hot);
    publish(hot);

    assertThat(balanceAwayFromFirstNode(LbmBlockPlacementPolicy.class, 30)).isZero();
    assertThat(layoutsOf(hot)).isEqualTo(before);

    cluster.setCapacity(node(0).getDatanodeUuid(), 100_000);
    Await.until(
        "the stock policy lets a hot block go",
        () -> {
          balance(BlockPlacementPolicyDefault.class, "-threshold", "30", "-idleiterations", "1");
          return !layoutsOf(hot).equals(before);
        });
  }

  @Test
  void itStillBalancesWhereEveryGroupIsHotAndHasTheSameHolders() throws Exception {
    writeOnFirstFive(FILES);
    publish(FILES);

    assertThat(balanceAwayFromFirstNode(LbmBlockPlacementPolicy.class, 30)).isZero();
  }

  /**
   * Each group is 2/2/1. We move a block from /r0 to /r2, while the Balancer moves one from /r1 to
   * /r2.
   */
  @Test
  void groupsThatLoseTheirSpreadInARaceWithItAreRepaired() throws Exception {
    List<String> files = FILES.subList(0, 6);
    writeOnFirstFive(files);
    StripeState before = cluster.stripes(files);
    List<PlannedMove> moves = new ArrayList<>();
    for (String file : files) {
      BlockGroup group = cluster.firstGroup(file);
      moves.add(
          new PlannedMove(
              file,
              0,
              group.id(),
              0,
              node(0).getDatanodeUuid(),
              null,
              node(5).getDatanodeUuid(),
              group.blockBytes(0),
              1));
    }
    Path plan =
        LiveCluster.savePlan(folder.resolve("plan"), null, moves.toArray(PlannedMove[]::new));
    cluster.setCapacity(node(1).getDatanodeUuid(), 400_000);
    cluster.hadoop().triggerHeartbeats();

    Copies.hold(cluster.hadoop());
    FutureTask<Integer> balancer =
        new FutureTask<>(
            () ->
                // Ours would refuse, since -include hides most of each group.
                balance(
                    BlockPlacementPolicyDefault.class,
                    "-threshold",
                    "20",
                    "-idleiterations",
                    "1",
                    "-include",
                    addresses(1, 8)));
    new Thread(balancer).start();
    Await.until("the Balancer is copying", Copies::isOneHeld);
    cluster
        .run("apply", plan)
        .assertFails(ExitCode.LOCK_HELD, "The Balancer is running", "--beside-balancer");
    FutureTask<Cli> applying =
        new FutureTask<>(
            () ->
                cluster.run(
                    "apply",
                    plan,
                    "--beside-balancer",
                    "--max-unconfirmed",
                    6,
                    "--moves-per-source",
                    6,
                    "--moves-per-target",
                    6));
    new Thread(applying).start();
    for (PlannedMove move : moves) {
      ExtendedBlock block = cluster.block(move);
      Await.until(
          "our copy has started",
          () -> node(5).getFSDataset().contains(block) || applying.isDone());
    }
    Copies.release();
    String said = applying.get().assertOk().err();
    balancer.get();
    said +=
        cluster.run("apply", LiveCluster.savePlan(folder.resolve("empty"), null)).assertOk().err();

    assertThat(said)
        .containsPattern(
            "lost their spread over racks beside another mover. Round \\d+ repaired [1-6]");
    cluster.awaitUnharmed(before, files);
  }

  /**
   * Each group is 2/2/1 on nodes 0 to 4, and node 3 is hidden. So the Balancer sees one block in
   * /r0, and would add one from /r1 on node 6, which has the only large disk.
   */
  @ParameterizedTest
  @ValueSource(strings = {"maintenance", "-exclude", "-include", "-source"})
  void aHolderThatItCannotSeeStillCounts(String hiddenBy) throws Exception {
    List<String> files = FILES.subList(0, 12);
    writeOnFirstFive(files);
    StripeState before = cluster.stripes(files);
    DatanodeDescriptor hidden = cluster.descriptor(node(3).getDatanodeUuid());
    List<String> options = new ArrayList<>(List.of("-threshold", "10", "-idleiterations", "1"));
    switch (hiddenBy) {
      case "-exclude" -> options.addAll(List.of(hiddenBy, addresses(3)));
      case "-include" -> options.addAll(List.of(hiddenBy, addresses(0, 1, 2, 4, 5, 6, 7, 8)));
      case "-source" -> options.addAll(List.of(hiddenBy, addresses(1)));
      default -> hidden.setInMaintenance();
    }
    // Node 1 is too full, node 6 is too empty, and the others are between.
    for (int i = 0; i < 9; i++) {
      long used = cluster.descriptor(node(i).getDatanodeUuid()).getDfsUsed();
      cluster.setCapacity(
          node(i).getDatanodeUuid(),
          (i == 1 || (i == 3 && hiddenBy.equals("-source")))
              ? used
              : i == 6 ? 8 * MIB : i < 5 ? 4 * used : 1);
    }

    // As in a Balancer that has a process of its own.
    String command =
        System.setProperty("sun.java.command", "Balancer " + String.join(" ", options));
    try {
      balance(LbmBlockPlacementPolicy.class, options.toArray(String[]::new));
    } finally {
      System.setProperty("sun.java.command", command);
      hidden.stopMaintenance();
    }
    cluster.awaitUnharmed(before, files);
  }

  @Test
  @Tag("hadoop-behaviour")
  void itStillFinishesWithinARackThatHasAHiddenNode() throws Exception {
    writeOnFirstFive(FILES);
    StripeState before = cluster.stripes(FILES);
    cluster.setCapacity(256 * MIB);
    cluster.setCapacity(node(0).getDatanodeUuid(), 5 * MIB / 2);
    // The Balancer fills a node only up to the mean. Beyond that it would pick a node of another
    // rack by the order of the ports, and stay with it even if no group may go there.
    cluster.setCapacity(node(6).getDatanodeUuid(), 16_384 * MIB);

    assertThat(balance(LbmBlockPlacementPolicy.class, "-threshold", "30", "-exclude", addresses(3)))
        .isZero();
    assertThat(cluster.descriptor(node(0).getDatanodeUuid()).getDfsUsedPercent()).isLessThan(35);
    cluster.awaitUnharmed(before, FILES);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itsMovesCountSoThatOursFailNoStream(boolean seenBefore) throws Exception {
    long bytes = 12L * POLICY.cellBytes();
    Writes.onFirstNodes(cluster.hadoop(), cluster.fs(), List.of("/data/two"), POLICY, bytes);
    writeOnFirstFive(List.of("/data/one"));
    Path log = new AuditLines().open("/data/two").writeTo(folder.resolve("log"));
    if (seenBefore) {
      cluster.run("run", "--audit-log", log, "--exclude-path", "/").assertOk();
    }
    try (OpenFile stream =
        new OpenFile(cluster.fs(), "/data/two", LiveCluster.content("/data/two", bytes), true)) {
      cluster.fs().create(LiveCluster.path("/system/balancer.id")).close();
      moveAsItDoes(cluster.move("/data/two", 0, true));
      moveAsItDoes(cluster.move("/data/two", 1, true));
      cluster.fs().delete(LiveCluster.path("/system/balancer.id"), false);
      stream.read(0, (int) bytes);
      Path plan =
          LiveCluster.savePlan(
              folder.resolve("plan"),
              null,
              cluster.move("/data/two", 2, true),
              cluster.move("/data/one", 2, true));

      String said = cluster.run("apply", plan).assertOk().out();

      stream.read(0, (int) bytes);
      assertThat(said)
          .contains(
              "1 of 2 moves done", seenBefore ? "could miss 3 blocks" : "may have no parity left");
    }
  }

  /** No mover can foresee a rename. */
  @Test
  void aStreamThatIsRenamedAfterItsMoveReadsAnotherFilesBytesWithStockHdfsAlone() throws Exception {
    writeOnFirstFive(FILES.subList(0, 2));
    try (OpenFile stream =
        new OpenFile(cluster.fs(), FILES.get(0), LiveCluster.content(FILES.get(0), BYTES), true)) {
      cluster.setCapacity(256 * MIB);
      cluster.setCapacity(node(0).getDatanodeUuid(), 10_000);
      Await.until(
          "the Balancer has moved the first block",
          () -> {
            balance(BlockPlacementPolicyDefault.class, "-threshold", "30", "-idleiterations", "1");
            return node(0).getFSDataset().getDfsUsed() < 50_000;
          });
      cluster.rename(FILES.get(0), "/data/previous");
      cluster.rename(FILES.get(1), FILES.get(0));

      assertThatThrownBy(() -> stream.read(0, 1000)).hasMessageContaining("wrong bytes");
    }
  }

  private static void moveAsItDoes(PlannedMove move) throws Exception {
    ExtendedBlock block = cluster.block(move);
    DatanodeDescriptor source = cluster.descriptor(move.from());
    assertThat(
            DFSTestUtil.replaceBlock(
                block,
                source,
                source,
                cluster.descriptor(move.to()),
                StorageType.DISK,
                Status.SUCCESS))
        .isTrue();
    Await.until(
        "the block has moved", () -> cluster.holder(move.path(), move.index()).equals(move.to()));
  }

  @Test
  void aBalancerThatWasKilledRanUntilItsLeaseWasRecovered() throws Exception {
    org.apache.hadoop.fs.Path id = LiveCluster.path("/system/balancer.id");
    cluster.fs().create(id);
    Instant later = Instant.ofEpochMilli(cluster.fs().getFileStatus(id).getModificationTime() + 1);
    Await.until("time has passed", () -> Instant.now().isAfter(later));

    Await.until("its lease is recovered", () -> cluster.fs().recoverLease(id));

    assertThat(new Rivals(cluster.fs()).lastSeen()).isBetween(later, Instant.now());
  }

  private static void writeOnFirstFive(List<String> files) throws IOException {
    Writes.onFirstNodes(cluster.hadoop(), cluster.fs(), files, POLICY, BYTES);
  }

  private void publish(List<String> hot) throws Exception {
    cluster.setCapacity(256 * MIB);
    AuditLines log = new AuditLines();
    hot.forEach(file -> log.open(file, 10));
    cluster
        .run("run", "--publish-only", "--audit-log", log.writeTo(folder.resolve("log")))
        .assertOk();
  }

  private static int balanceAwayFromFirstNode(Class<?> replicator, int threshold) throws Exception {
    cluster.setCapacity(node(0).getDatanodeUuid(), 5 * MIB / 2);
    cluster.hadoop().triggerHeartbeats();
    assertThat(cluster.descriptor(node(0).getDatanodeUuid()).getDfsUsedPercent())
        .isGreaterThan(2 * threshold);
    return balance(replicator, "-threshold", Integer.toString(threshold), "-idleiterations", "3");
  }

  private static int balance(Class<?> replicator, String... options) throws Exception {
    cluster.hadoop().triggerHeartbeats();
    Configuration conf = new Configuration(cluster.fs().getConf());
    conf.set(DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY, replicator.getName());
    return cluster.balance(conf, options);
  }

  private static List<List<InternalBlock>> layoutsOf(List<String> files) throws Exception {
    List<List<InternalBlock>> layouts = new ArrayList<>();
    for (String file : files) {
      layouts.add(cluster.firstGroup(file).blocks());
    }
    return layouts;
  }

  private static DataNode node(int i) {
    return cluster.hadoop().getDataNodes().get(i);
  }

  private static String addresses(int... nodes) {
    return Arrays.stream(nodes)
        .mapToObj(i -> node(i).getDatanodeId().getXferAddr())
        .collect(Collectors.joining(","));
  }
}
