package io.hdfslbm.lbm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Lists;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Keys;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.planner.Instance;
import io.hdfslbm.testing.Clusters;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The oracle is the objective's formula, worked out for every way in which the moves could land.
 */
class DiskOracleTest {
  private static final double CLOSE = 1e-7;

  private record Spot(NodeInfo node, Volume disk) {}

  @Property(tries = 40, seed = "22")
  void eachMoveIsTheAllowedOneThatLowersTheExpectedObjectiveMost(@ForAll long seed) {
    Instance instance = withOddDisks(new Random(seed));
    Nodes nodes = instance.cluster().nodes();
    List<Instance.Block> blocks = instance.blocks();
    double[][] demand = instance.denseDemand();
    int[] start = instance.placement();
    int[] now = instance.placement();
    List<List<Spot>> spots = new ArrayList<>();
    for (Instance.Block block : blocks) {
      NodeInfo node = nodes.get(block.stored().node());
      spots.add(
          node.volumes().stream()
              .filter(
                  disk ->
                      block.stored().volume() == null
                          ? disk.type().equals(block.stored().storageType())
                          : disk.id().equals(block.stored().volume()))
              .map(disk -> new Spot(node, disk))
              .toList());
    }
    Proposal proposal = instance.plan();
    Iterator<PlannedMove> moves = proposal.plan().moves().iterator();

    assertThat(proposal.objective().before())
        .isCloseTo(expected(demand, spots, nodes), within(CLOSE));
    for (int step = 0; step < 4; step++) {
      double before = expected(demand, spots, nodes);
      double best = 0;
      for (int i = 0; i < now.length; i++) {
        Instance.Block block = blocks.get(i);
        for (int target = 0;
            target < nodes.all().size() && block.group().policy().isStriped() && start[i] == now[i];
            target++) {
          List<Spot> landing = landing(nodes.all().get(target), block);
          int node = target;
          if (!landing.isEmpty()
              && IntStream.range(0, now.length)
                  .noneMatch(
                      k -> now[k] == node && blocks.get(k).group().id() == block.group().id())
              && instance.sparesOpenStreams(blocks, start, now, i, target)) {
            List<List<Spot>> next = new ArrayList<>(spots);
            next.set(i, landing);
            best = Math.max(best, before - expected(demand, next, nodes));
          }
        }
      }
      PlannedMove move = moves.hasNext() ? moves.next() : null;
      assertThat(move == null ? 0 : move.gain()).isCloseTo(best, within(CLOSE));
      if (move != null) {
        int block = instance.blockOf(move);
        assertThat(move.fromVolume()).isEqualTo(blocks.get(block).stored().volume());
        now[block] = nodes.positionOf(move.to());
        spots.set(block, landing(nodes.get(move.to()), blocks.get(block)));
        assertThat(before - expected(demand, spots, nodes)).isCloseTo(best, within(CLOSE));
      }
    }
    assertThat(proposal.plan().moves().stream().mapToDouble(PlannedMove::gain).sum())
        .isCloseTo(proposal.objective().before() - proposal.objective().after(), within(CLOSE));
  }

  @Property(tries = 30, seed = "23")
  void noDescentOverEveryDiskGetsBelowTheLowerBound(@ForAll long seed) {
    Instance instance = withOddDisks(new Random(seed));
    Nodes nodes = instance.cluster().nodes();
    double[][] demand = instance.denseDemand();
    List<Spot> all =
        nodes.all().stream()
            .flatMap(node -> node.volumes().stream().map(disk -> new Spot(node, disk)))
            .toList();
    List<Spot> spots = new ArrayList<>(Collections.nCopies(demand.length, all.get(0)));
    for (int turn = 0; turn < 2 * demand.length; turn++) {
      int block = turn % demand.length;
      spots.set(
          block,
          Collections.min(
              all,
              Comparator.comparingDouble(
                  spot -> {
                    spots.set(block, spot);
                    return objective(demand, spots, nodes);
                  })));
    }

    assertThat(instance.plan().objective().lowerBound())
        .isBetween(objective(demand, spots, nodes) / 4, objective(demand, spots, nodes) + CLOSE);
  }

  @Property(tries = 40, seed = "24")
  void oneDiskForEachNodeChangesNoMoveAndNoFigure(@ForAll long seed) {
    Random random = new Random(seed);
    Instance mixed = Instance.mixed(random);
    Instance plain =
        new Instance(
            mixed.cluster(),
            mixed.demand(),
            mixed.settings().with(Keys.ALGORITHM, random.nextBoolean() ? "auto" : "lbm"));

    Proposal with = plain.on(Clusters.withDisks(plain.cluster(), 1, random)).plan();

    assertThat(with.plan().moves())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("fromVolume")
        .isEqualTo(plain.plan().plan().moves());
    assertThat(with.objective()).isEqualTo(plain.plan().objective());
    assertThat(with.disks().count()).isZero();
  }

  /**
   * Unequal numbers and speeds, two storage types, some disks full, and one block on an unknown
   * disk.
   */
  private static Instance withOddDisks(Random random) {
    Instance instance = Instance.small(random);
    Nodes nodes =
        instance
            .cluster()
            .nodes()
            .with(
                node ->
                    node.with(node.state(), 0.5 + random.nextDouble())
                        .withVolumes(
                            IntStream.rangeClosed(0, random.nextInt(4))
                                .mapToObj(
                                    i ->
                                        new Volume(
                                            "d" + i,
                                            random.nextInt(4) == 0 ? "SSD" : "DISK",
                                            Clusters.TIB,
                                            random.nextInt(5) == 0 ? Clusters.TIB : 0,
                                            null,
                                            0.5 + random.nextDouble()))
                                .toList()));
    Cluster cluster = Clusters.landed(instance.cluster().on(nodes), group -> group, random);
    UnaryOperator<InternalBlock> typed =
        block ->
            new InternalBlock(
                block.index(),
                block.node(),
                nodes.get(block.node()).volume(block.volume()).orElseThrow().type(),
                block.volume());
    return new Instance(
        Cluster.of(
            null,
            nodes,
            cluster.files().stream()
                .map(
                    file ->
                        file.withGroups(
                            group ->
                                group
                                    .withBlocks(typed)
                                    .withBlocks(
                                        block ->
                                            group.id() == 0
                                                    && block
                                                        .node()
                                                        .equals(group.blocks().get(0).node())
                                                ? block.on(null)
                                                : block)))
                .toList()),
        instance.demand(),
        instance.settings().with(Keys.THRESHOLD, "100"));
  }

  private static List<Spot> landing(NodeInfo node, Instance.Block block) {
    return node.volumes().stream()
        .filter(disk -> disk.used() == 0 && disk.type().equals(block.stored().storageType()))
        .map(disk -> new Spot(node, disk))
        .toList();
  }

  private static double expected(double[][] demand, List<List<Spot>> spots, Nodes nodes) {
    return Lists.cartesianProduct(spots).stream()
        .mapToDouble(placement -> objective(demand, placement, nodes))
        .average()
        .orElseThrow();
  }

  private static double objective(double[][] demand, List<Spot> spots, Nodes nodes) {
    int usual = nodes.usualDisks();
    double sum = 0;
    for (int i = 0; i < demand.length; i++) {
      Spot one = spots.get(i);
      for (int k = 0; k < demand.length; k++) {
        Spot other = spots.get(k);
        if (one.node.id().equals(other.node.id())) {
          double weight =
              (1 + (one.disk.id().equals(other.disk.id()) ? usual / one.disk.speed() : 0))
                  / one.node.speed();
          for (int slot = 0; slot < demand[i].length; slot++) {
            sum += weight * demand[i][slot] * demand[k][slot];
          }
        }
      }
    }
    return sum / 4 / demand[0].length;
  }
}
