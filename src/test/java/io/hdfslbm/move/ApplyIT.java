package io.hdfslbm.move;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.LiveCluster.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.dispatch.HdfsNameservice;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Move;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.StoppedNode;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeTestUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** Moves on a real cluster, and what it does when they go wrong. Each test has one 3/3/3 file. */
class ApplyIT {
  private static LiveCluster cluster;

  @TempDir Path folder;
  private String file;
  private PlannedMove move;

  @BeforeAll
  static void start() throws IOException {
    cluster = LiveCluster.shared(15);
  }

  @BeforeEach
  void writeAFile(TestInfo test) throws Exception {
    file = "/data/" + test.getTestMethod().orElseThrow().getName();
    cluster.write(file, RS_6_3, 6 * MIB);
    move = cluster.move(file, 1, true);
  }

  @AfterEach
  void deleteIt() throws IOException {
    cluster.fs().delete(path("/data"), true);
  }

  @Test
  void applyingAPlanTwiceIsHarmless() throws Exception {
    StripeState before = cluster.stripes(List.of(file));

    assertThat(outcomes(apply(move).assertOk())).singleElement().asString().startsWith("done");
    assertThat(outcomes(apply(move).assertOk()))
        .containsExactly("skipped: the block is already on the target");

    assertThat(cluster.holder(file, 1)).isEqualTo(move.to());
    assertThat(cluster.stripes(List.of(file)).harmSince(before)).isEmpty();
  }

  @Test
  void aGroupGivesUpTwoBlocksInTurnAndThenCoolsDown() throws Exception {
    PlannedMove second = cluster.move(file, 4, true, move.to());
    PlannedMove third = cluster.move(file, 7, true, move.to(), second.to());

    assertThat(outcomes(apply(move, second, third).assertOk()))
        .satisfiesExactly(
            first -> assertThat(first).startsWith("done"),
            next -> assertThat(next).startsWith("done"),
            last -> assertThat(last).contains("skipped", "RS-6-3-1024k allows 2"));
    assertThat(outcomes(apply(third).assertOk()))
        .singleElement()
        .asString()
        .contains("skipped", "cooling down");
    Path log = new AuditLines().open(file).writeTo(folder.resolve("log"));
    assertThat(cluster.run("plan", "--audit-log", log).assertOk().out())
        .contains("No moves", "cooling down");
    assertThat(outcomes(applyWith(List.of("--cool-down", "0"), third).assertOk()))
        .singleElement()
        .asString()
        .contains("skipped", "--max-stream-age");
    assertThat(
            outcomes(
                applyWith(List.of("--cool-down", "0", "--max-stream-age", "0"), third).assertOk()))
        .singleElement()
        .asString()
        .startsWith("done");
  }

  @Test
  void refusesTheMoveBetweenRacksThatTheDispatcherWouldMake() throws Exception {
    assertSkipped(cluster.move(file, 1, false), "would hold 4 blocks");
  }

  @Test
  @Tag("hadoop-behaviour")
  void theVerifierSeesTheHarmOfThatMoveWhenTheRulesAreBypassed() throws Exception {
    StripeState before = cluster.stripes(List.of(file));
    PlannedMove unsafe = cluster.move(file, 1, false);
    BlockGroup group = cluster.firstGroup(file);

    try (NameNodeClient nameNode = cluster.connect()) {
      Nameservice nameservice = new HdfsNameservice(nameNode);
      Nodes nodes = nameservice.nodes();
      Move bypass =
          new Departure(
                  nameservice.find(file).orElseThrow(),
                  group,
                  group.copiesOf(1).get(0),
                  nodes.get(unsafe.from()))
              .to(nodes.get(unsafe.to()));
      try (BlockCopier copier = nameservice.openCopier()) {
        assertThat(copier.start(bypass, nodes)).isPresent();
        Await.until("the block has moved", () -> cluster.holder(file, 1).equals(unsafe.to()));
      }
    }

    assertThat(cluster.stripes(List.of(file)).harmSince(before))
        .singleElement()
        .asString()
        .contains("went from racks");
  }

  @Test
  void theVerifierSeesALostBlockThoughItHasBeenRebuilt() throws Exception {
    StripeState before = cluster.stripes(List.of(file));
    DataNode holder = cluster.dataNode(move.from());

    holder
        .getFSDataset()
        .invalidate(
            cluster.block(move).getBlockPoolId(),
            new Block[] {cluster.block(move).getLocalBlock()});

    assertThatThrownBy(() -> cluster.awaitUnharmed(before, List.of(file)))
        .hasMessageContaining("ran 1 reconstruction");
    assertThat(cluster.stripes(List.of(file)).lastingHarmSince(before)).isEmpty();
  }

  @Test
  void skipsAFileThatIsBeingAppendedTo() throws Exception {
    FSDataOutputStream out = cluster.fs().appendFile(path(file)).newBlock().build();

    assertSkipped(move, "open for writing");
    out.close();
  }

  @Test
  @Tag("hadoop-behaviour")
  void aFailedCopySaysWhyAndCanBeTriedAgain() throws Exception {
    StoppedNode stopped = cluster.stop(move.to());
    Cli failed;
    try {
      failed = apply(move).assertFails(ExitCode.MOVES_FAILED, "1 of 1 move failed");
      DatanodeDescriptor target = cluster.descriptor(move.to());
      cluster.hadoop().setDataNodeDead(target);
      assertSkipped(move, target.getXferAddr(true) + " is dead");
    } finally {
      cluster.restart(List.of(stopped));
    }

    assertThat(outcomes(failed)).containsExactly("failed: the copy failed: Connection refused");
    assertThat(cluster.holder(file, 1)).isEqualTo(move.from());
    assertThat(outcomes(apply(move).assertOk())).singleElement().asString().startsWith("done");
  }

  @Test
  @Tag("hadoop-behaviour")
  void aMoveIsNotDoneWhileTheNameNodeListsBothCopies() throws Exception {
    PlannedMove second = cluster.move(file, 4, true, move.to());
    // Without heartbeats, the source never hears that it should delete its copy.
    DataNodeTestUtils.setHeartbeatsDisabledForTests(cluster.dataNode(move.from()), true);
    try {
      Cli cli =
          applyWith(List.of("--move-timeout", "3s"), move, second)
              .assertFails(ExitCode.MOVES_FAILED, "went unconfirmed");

      assertThat(outcomes(cli).get(0)).contains("unconfirmed", "still listed both copies");
      assertThat(outcomes(cli).get(1)).contains("skipped", "may still be under way");
    } finally {
      DataNodeTestUtils.setHeartbeatsDisabledForTests(cluster.dataNode(move.from()), false);
    }
    Await.until("the move has finished by itself", () -> cluster.holder(file, 1).equals(move.to()));
  }

  @Test
  void namesAPlacementPolicyThatItCannotLoadAndMarksNothing() throws Exception {
    applyWith(List.of("-Ddfs.block.replicator.classname=com.example.Policy"), move)
        .assertFails(ExitCode.BAD_INPUT, "com.example.Policy", "HADOOP_CLASSPATH");

    assertThat(
            outcomes(
                applyWith(List.of("-Ddfs.block.placement.ec.classname=com.example.Policy"), move)
                    .assertOk()))
        .singleElement()
        .asString()
        .startsWith("done");
  }

  @Test
  void aTargetThatHangsUpMayStillFinishSoItsGroupCoolsDown() throws Exception {
    StoppedNode stopped = cluster.stop(move.to());
    try (ServerSocket hangsUp = stopped.listenInItsPlace()) {
      CompletableFuture<Cli> applying = CompletableFuture.supplyAsync(() -> apply(move));
      // The write of the connector's id file may come this way too.
      hangsUp.setSoTimeout(100);
      while (!applying.isDone()) {
        try {
          hangsUp.accept().close();
        } catch (SocketTimeoutException nobodyYet) {
          // Look at the command again.
        }
      }

      assertThat(outcomes(applying.get()))
          .singleElement()
          .asString()
          .contains("unconfirmed", "may still finish");
    } finally {
      cluster.restart(List.of(stopped));
    }
    assertSkipped(move, "cooling down");
  }

  @Test
  @Tag("hadoop-behaviour")
  void leavesNoThreadThatWouldKeepAProcessAlive() throws Exception {
    Callable<Set<Thread>> threads =
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !thread.isDaemon() && thread.getName().startsWith("pool-"))
                .collect(Collectors.toSet());
    Set<Thread> before = threads.call();

    assertThat(outcomes(apply(move).assertOk())).singleElement().asString().startsWith("done");

    assertThat(threads.call()).isSubsetOf(before);
  }

  private void assertSkipped(PlannedMove stale, String reason) throws IOException {
    assertThat(outcomes(apply(stale).assertOk()))
        .singleElement()
        .asString()
        .startsWith("skipped: ")
        .contains(reason);
  }

  private Cli apply(PlannedMove... moves) {
    return applyWith(List.of(), moves);
  }

  private Cli applyWith(List<String> options, PlannedMove... moves) {
    Path plan = LiveCluster.savePlan(folder.resolve("plan"), null, moves);
    return cluster.run(
        "apply", Stream.concat(Stream.of(plan, "--format", "json"), options.stream()).toArray());
  }

  private static List<String> outcomes(Cli cli) throws IOException {
    List<String> outcomes = new ArrayList<>();
    cli.json()
        .get("outcomes")
        .forEach(
            outcome ->
                outcomes.add(
                    outcome.get("status").asText() + ": " + outcome.get("reason").asText()));
    return outcomes;
  }
}
