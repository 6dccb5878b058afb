package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.Clusters.cluster;
import static io.hdfslbm.testing.Clusters.file;
import static io.hdfslbm.testing.Clusters.group;
import static io.hdfslbm.testing.Clusters.nodes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.lbm.Objective;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.simulate.BreakOut;
import io.hdfslbm.simulate.ObjectGroup;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

class PlannerTest {
  private static final int[] NINE = IntStream.range(0, 9).toArray();
  private static final Map<String, long[]> TOGETHER =
      Map.of("/a", new long[] {4, 0}, "/b", new long[] {2, 0});
  private static final HdfsFile A = file("/a", group(1, XOR_2_1, MIB, 0, 1));
  private static final HdfsFile B = file("/b", group(2, XOR_2_1, MIB / 2, 0, 1));

  private Settings settings = Settings.defaults().with(Keys.ALGORITHM, "lbm");

  @Test
  void partsTwoHotBlocksByMovingTheSmaller() {
    Proposal proposal = plan(cluster(nodes(3, 1), A, B), TOGETHER);

    // The loads are 4 x (1 + 1) and 2 x (0.5 + 1) MiB/s, in one slot of two.
    assertThat(proposal.plan().moves())
        .containsExactly(new PlannedMove("/b", 0, 2, 0, "dn00", null, "dn02", MIB / 2, 12));
    assertThat(proposal.objective())
        .isEqualTo(new Objective(121 / 4.0, 73 / 4.0, 73 / 4.0, 1 + (121.0 / 73 - 1) / 2));
    assertThat(proposal.nodes().get(0))
        .isEqualTo(
            new NodeLoad(
                nodes(1, 1).get(0),
                new LoadLevel(5.5, 11, List.of(11.0, 0.0)),
                new LoadLevel(4, 8, List.of(8.0, 0.0))));
  }

  @Test
  void leavesBlocksThatAreHotAtDifferentTimes() {
    Proposal proposal =
        plan(cluster(nodes(3, 1), A, B), Map.of("/a", new long[] {4, 0}, "/b", new long[] {0, 4}));

    assertEmpty(proposal, "no move of one block would spread the load any better");
  }

  @Test
  void steersClearOfTheLoadOfReplicatedFiles() {
    HdfsFile replicated = file("/r", group(3, EcPolicy.REPLICATION, MIB, 2, 3, 5));

    Proposal proposal =
        plan(
            cluster(nodes(6, 1), A, B, replicated),
            Map.of("/a", new long[] {4}, "/b", new long[] {2}, "/r", new long[] {3}));

    assertThat(proposal.plan().moves())
        .extracting(PlannedMove::path, PlannedMove::to)
        .containsExactly(tuple("/b", "dn04"));
  }

  /** Only one node may give up blocks of this file, and node 1 has the cooler rack to turn to. */
  @ParameterizedTest
  @CsvSource({"lbm,dn01", "auto,dn00"})
  void autoKeepsAFilesOnlyTurnForTheHottestNode(String algorithm, String source) {
    settings = settings.with(Keys.ALGORITHM, algorithm);
    HdfsFile both =
        file("/both", group(1, XOR_2_1, 2 * MIB, 0, 1, 2), group(2, XOR_2_1, 2 * MIB, 0, 1, 2));

    Proposal proposal =
        plan(
            cluster(
                nodes(6, 3),
                both,
                file("/on0", group(3, EcPolicy.REPLICATION, MIB, 0)),
                file("/on3", group(4, EcPolicy.REPLICATION, MIB, 3))),
            Map.of("/both", new long[] {1000}, "/on0", new long[] {200}, "/on3", new long[] {600}));

    assertThat(proposal.plan().moves()).extracting(PlannedMove::from).containsOnly(source);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RS-6-3-1024k", "RS-3-2-1024k"})
  void autoRelievesAHottestNodeOfAFileOfManyGroups(String policy) {
    settings = Settings.defaults();
    Random random = new Random(1);
    for (int layout = 0; layout < 100; layout++) {
      HdfsFile file = file("/f", Clusters.randomGroups(0, 24, Clusters.policy(policy), 15, random));

      List<NodeLoad> loads =
          plan(cluster(nodes(15, 1), file), Map.of("/f", new long[] {200})).nodes();

      double most = loads.get(0).before().mean();
      assertThat(loads)
          .anyMatch(load -> load.before().mean() == most && load.after().mean() < most);
    }
  }

  @Test
  void keepsRackSpreadWhenTheCoolestNodeIsInAFullRack() {
    Proposal proposal =
        plan(
            cluster(
                nodes(4, 3),
                file("/a", group(1, XOR_2_1, 2 * MIB, 1, 2, 0)),
                file("/b", group(2, XOR_2_1, 2 * MIB, 1, 2, 0))),
            TOGETHER);

    assertEmpty(proposal, "refused because rack /r0 would hold 2 blocks");
  }

  @Test
  void mergesTheNamesOfAFileAndCountsThoseThatHaveGone() {
    HdfsFile aliased =
        new HdfsFile("/a", 7, List.of("/.snapshot/s0/a"), MIB, XOR_2_1, A.groups(), 0);

    Proposal proposal =
        plan(
            cluster(nodes(3, 1), aliased),
            Map.of(
                "/a",
                new long[] {1, 0},
                "/.snapshot/s0/a",
                new long[] {1, 1},
                "/.reserved/.inodes/7",
                new long[] {0, 1},
                "/gone",
                new long[] {9, 9}));

    assertThat(proposal.workload().goneFiles()).isEqualTo(1);
    assertThat(proposal.objective().before()).isEqualTo(8);
  }

  @Test
  void saysThatAClusterAsWideAsItsStripesHasNoFreeNode() {
    Proposal proposal =
        plan(
            cluster(
                nodes(9, 3),
                file("/a", group(1, RS_6_3, 6 * MIB, NINE)),
                file("/b", group(2, RS_6_3, 6 * MIB, NINE))),
            TOGETHER);

    assertEmpty(
        proposal, "no free node: the stripe width is 9 and only 9 DataNodes are in service");
    assertThat(proposal.leftAlone()).extracting(Proposal.LeftAlone::groups).containsExactly(2);
  }

  @Test
  void saysWhyElseAPlanIsEmpty() {
    assertEmpty(plan(cluster(nodes(3, 1), A, B), Map.of()), "no reads that count");
    assertEmpty(plan(cluster(nodes(0, 1)), TOGETHER), "none of the files that were read");
    assertEmpty(
        plan(cluster(nodes(3, 1), file("/a", group(1, EcPolicy.REPLICATION, MIB, 0, 1))), TOGETHER),
        "no erasure-coded block");
    settings = Settings.defaults().with(Keys.ALGORITHM, "lbm").with(Keys.MAX_MOVES, "0");
    assertEmpty(plan(cluster(nodes(3, 1), A, B), TOGETHER), "--max-moves");
    settings = Settings.defaults().with(Keys.ALGORITHM, "lbm").with(Keys.MAX_BYTES, "1k");
    assertEmpty(plan(cluster(nodes(3, 1), A, B), TOGETHER), "--max-bytes");
  }

  @Test
  void aDeadlineEndsTheSearchWithTheStartOfTheFullPlan() {
    Instance instance = Instance.mixed(new Random(3));
    Clock clock = Mockito.mock(Clock.class);
    AtomicLong now = new AtomicLong();
    Mockito.when(clock.millis()).thenAnswer(call -> now.incrementAndGet());
    List<PlannedMove> all = instance.plan().plan().moves();

    Proposal cut =
        Planning.with(instance.settings().with(Keys.PLAN_TIMEOUT, "30ms"), clock)
            .plan(instance.cluster(), instance.demand());

    List<PlannedMove> moves = cut.plan().moves();
    assertThat(moves).hasSizeBetween(2, all.size() - 1);
    assertThat(all).startsWith(moves.subList(0, moves.size() - 1).toArray(PlannedMove[]::new));
    assertThat(cut.reason()).contains("ran out of time", "--plan-timeout");
  }

  @Test
  void theBreakOutFindsWhatNoSingleMoveCanAndIsNeverWorse() {
    int better = 0;
    for (int seed = 0; seed < 30; seed++) {
      Instance instance = Instance.mixed(new Random(seed));
      double plain = instance.plan().plan().moves().stream().mapToDouble(PlannedMove::gain).sum();
      double further =
          BreakOut.pass(instance.input(), Clusters.context(instance.settings())).stream()
              .mapToDouble(PlannedMove::gain)
              .sum();
      assertThat(further).isGreaterThan(plain - 1e-5);
      better += further > plain + 1e-5 ? 1 : 0;
    }
    assertThat(better).isPositive();
  }

  @Test
  void blocksOfOneGroupCanEachHaveDemandOfTheirOwn() {
    HdfsFile a = file("/a", group(1, XOR_2_1, 2 * MIB, 0, 1, 2));
    HdfsFile b = file("/b", group(2, XOR_2_1, 2 * MIB, 0, 1, 2));
    Workload workload =
        Workload.ofOpens(
            new Window(Instant.EPOCH, Duration.ofSeconds(1), 2),
            List.of(
                new ObjectGroup(a, List.of(Series.of(3, 0), Series.of(0, 1))),
                new ObjectGroup(b, List.of(Series.of(0, 2), Series.of(0, 2)))),
            0,
            0);

    Proposal proposal =
        Planning.with(settings, Clock.systemUTC()).plan(Nodes.of(nodes(4, 1)), workload);

    // Only the two blocks on the second node are read together: 2 MiB/s against 4, in one slot of
    // two.
    assertThat(proposal.plan().moves())
        .extracting(PlannedMove::from, PlannedMove::gain)
        .containsExactly(tuple("dn01", 4.0));
  }

  @Property(tries = 30, seed = "1")
  void theSameInputInAnotherOrderGivesTheSamePlan(@ForAll long seed) {
    Random random = new Random(seed);
    Instance instance = Instance.troubled(random);
    List<NodeInfo> nodes = new ArrayList<>(instance.cluster().nodes().all());
    List<HdfsFile> files = new ArrayList<>(instance.cluster().files());
    Collections.shuffle(nodes, random);
    Collections.shuffle(files, random);

    Instance shuffled =
        new Instance(
            Cluster.of(null, Nodes.of(nodes), files), instance.demand(), instance.settings());

    assertThat(shuffled.plan().plan()).isEqualTo(instance.plan().plan());
  }

  private Proposal plan(Cluster cluster, Map<String, long[]> reads) {
    return Planning.with(settings, Clock.systemUTC()).plan(cluster, Clusters.demand(reads));
  }

  private static void assertEmpty(Proposal proposal, String reason) {
    assertThat(proposal.plan().moves()).isEmpty();
    assertThat(proposal.reason()).contains(reason);
  }
}
