package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.GainReview;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.DiskLoads;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.DiskCluster;
import io.hdfslbm.testing.Planning;
import io.hdfslbm.verdict.Reviews;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code auto} and quick rounds do on a {@link DiskCluster}, whose nodes are even. */
class DisksTest {
  private final Planning planner = Planning.with(Settings.defaults(), Clock.systemUTC());

  @Test
  void relievesAHotDiskThatTheNodesDoNotShow() {
    Cluster cluster = DiskCluster.withGathered(4);

    Proposal proposal = plan(cluster);

    assertThat(proposal.plan().moves())
        .hasSizeBetween(1, 3)
        .allMatch(move -> "dn00-d0".equals(move.fromVolume()) && !move.to().equals("dn00"));
    assertThat(proposal.disks().hot()).isOne();
    assertThat(proposal.disks().listed().get(0).overMean()).isCloseTo(4, within(1e-9));
    assertThat(proposal.disks().busiestAfter())
        .as("a block joins another")
        .isCloseTo(2, within(0.2));
    assertThat(
            plan(cluster.on(cluster.nodes().with(node -> node.withVolumes(List.of()))))
                .plan()
                .moves())
        .isEmpty();
    assertThat(plan(DiskCluster.even()).plan().moves()).isEmpty();
  }

  @Test
  void aSlowDiskLosesItsBlockAndItsNodeKeepsTheRest() {
    Cluster cluster =
        DiskCluster.changed(
            DiskCluster.even(),
            "dn03"::equals,
            disk -> disk.withSpeed(disk.id().endsWith("d2") ? 0.25 : 1));

    assertThat(plan(cluster).plan().moves())
        .extracting(PlannedMove::fromVolume)
        .containsExactly("dn03-d2");
  }

  /** Every other node has one disk that is nearly as busy, so a block might make it the busiest. */
  @Test
  void risksNoWorseHotSpotThanItEnds() {
    Cluster cluster = DiskCluster.withGathered(6);
    IntFunction<List<PlannedMove>> beside =
        busiest ->
            planner
                .plan(
                    cluster,
                    Clusters.demand(
                        cluster.files().stream()
                            .collect(
                                Collectors.toMap(
                                    HdfsFile::path,
                                    file ->
                                        new long[] {
                                          file.path().startsWith("/0-")
                                              ? 1000
                                              : file.path().endsWith("-0") ? busiest : 1
                                        }))))
                .plan()
                .moves();

    assertThat(beside.apply(4900)).isNotEmpty();
    assertThat(beside.apply(5100)).isEmpty();
  }

  @Test
  void roomIsJudgedForEachDisk() {
    long tight = DiskCluster.even().nodes().headroom();
    Cluster cluster =
        DiskCluster.changed(
            DiskCluster.withGathered(4),
            node -> !node.equals("dn05"),
            disk -> new Volume(disk.id(), "DISK", tight * 10 / 6, tight * 10 / 6 - tight, null, 1));

    assertThat(plan(cluster).plan().moves())
        .isNotEmpty()
        .allMatch(move -> move.to().equals("dn05"));
  }

  @Test
  void aBlockOnADiskThatIsGoneCountsOnItsNode() {
    Cluster cluster =
        DiskCluster.changed(
            DiskCluster.withGathered(4),
            "dn00"::equals,
            disk ->
                new Volume(
                    disk.id().replace("d0", "new"), "DISK", disk.capacity(), disk.used(), null, 1));

    Proposal proposal = plan(cluster);

    assertThat(proposal.plan().moves()).isEmpty();
    assertThat(proposal.nodes().get(0).before().mean())
        .isEqualTo(proposal.nodes().get(7).before().mean());
  }

  @Test
  void theReviewPutsABlockBackOnTheDiskThatItLeft() {
    Cluster cluster = DiskCluster.withGathered(4);
    Proposal proposal = plan(cluster);
    Cluster later =
        Clusters.landed(cluster, proposal.plan().groupMapper(cluster.nodes()), new Random(1));

    GainReview review =
        Reviews.of(
                proposal.plan().moves(),
                Instant.EPOCH,
                planner.input(later.nodes(), Planning.workloadOf(later, DiskCluster.demand(30))))
            .orElseThrow();

    assertThat(review.before()).isCloseTo(proposal.objective().before(), within(1e-6));
    assertThat(review.gain()).isPositive();
  }

  @Test
  void theOneDiskOfANodeAmongLargerOnesIsNamed() {
    Cluster even = DiskCluster.even();

    DiskLoads disks =
        plan(even.on(
                even.nodes()
                    .with(node -> node.id().equals("dn02") ? Clusters.withDisks(node, 1) : node)))
            .disks();

    assertThat(disks.hot()).isOne();
    assertThat(disks.listed().get(0).name()).isEqualTo("host2:9866");
  }

  @Test
  void aBusySsdIsNotHotForBeingOne() {
    Cluster cluster =
        DiskCluster.changed(
            DiskCluster.even(),
            node -> true,
            disk ->
                new Volume(
                    disk.id(),
                    disk.id().endsWith("d0") ? "SSD" : "DISK",
                    disk.capacity(),
                    disk.used(),
                    null,
                    1));
    Demand demand =
        Clusters.demand(
            cluster.files().stream()
                .collect(
                    Collectors.toMap(
                        HdfsFile::path,
                        file -> new long[] {file.path().endsWith("-0") ? 900 : 100})));

    assertThat(planner.plan(cluster, demand).disks().hot()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"4, 10, true", "1, 10, false", "4, 2, false"})
  void aQuickRoundRelievesADiskThatIsClearlyHot(int gathered, int readsInASlot, boolean moves) {
    Cluster cluster = DiskCluster.withGathered(gathered);
    Workload latest =
        Planning.workloadOf(
            cluster,
            Clusters.demand(
                cluster.files().stream()
                    .collect(
                        Collectors.toMap(
                            HdfsFile::path,
                            file -> new long[] {readsInASlot, readsInASlot, readsInASlot}))));

    assertThat(
            planner.planner(cluster.nodes(), latest).quickMoves(Duration.ofMinutes(2)).stream()
                .map(PlannedMove::fromVolume)
                .distinct())
        .isEqualTo(moves ? List.of("dn00-d0") : List.of());
  }

  /** Without any memory of earlier rounds, which would hide a chase. */
  @Test
  void roundsSettleAndSeldomMoveABlockAgain() {
    Random random = new Random(3);
    HdfsFile[] files =
        IntStream.range(0, 600)
            .mapToObj(
                i -> Clusters.file("/f" + i, Clusters.randomGroups(i, 1, XOR_2_1, 12, random)))
            .toArray(HdfsFile[]::new);
    Demand demand =
        Clusters.demand(
            IntStream.range(0, files.length)
                .boxed()
                .collect(
                    Collectors.toMap(
                        i -> "/f" + i,
                        i ->
                            LongStream.generate(() -> (long) (300 / Math.pow(i + 1, 0.6)))
                                .limit(6)
                                .toArray())));
    Cluster cluster = Clusters.withDisks(Clusters.cluster(Clusters.nodes(12, 1), files), 8, random);
    List<Proposal> rounds = new ArrayList<>();

    for (int round = 0; round < 12; round++) {
      rounds.add(planner.plan(cluster, demand));
      cluster =
          Clusters.landed(cluster, rounds.get(round).plan().groupMapper(cluster.nodes()), random);
    }

    List<String> moved =
        rounds.stream()
            .flatMap(round -> round.plan().moves().stream())
            .map(move -> move.path() + "#" + move.index())
            .toList();
    assertThat(Set.copyOf(moved))
        .hasSizeGreaterThan(20)
        .hasSizeGreaterThan(moved.size() * 85 / 100);
    assertThat(rounds.get(11).plan().moves()).isEmpty();
    assertThat(rounds.get(11).objective().before()).isLessThan(rounds.get(0).objective().before());
  }

  private Proposal plan(Cluster cluster) {
    return planner.plan(cluster, DiskCluster.demand(30));
  }
}
