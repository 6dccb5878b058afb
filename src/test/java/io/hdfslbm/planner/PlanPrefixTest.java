package io.hdfslbm.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.config.Keys;
import io.hdfslbm.lbm.DenseLbm;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Replays plans against the seven rules, restated here without the code of the rule package. */
class PlanPrefixTest {
  private static final class Replay {
    final Instance instance;
    final List<Instance.Block> blocks;
    final List<NodeInfo> nodes;
    final int[] start;
    final int[] placement;
    final long[] gained;
    final Set<Integer> moved = new HashSet<>();

    Replay(Instance instance) {
      this.instance = instance;
      blocks = instance.blocks();
      nodes = instance.cluster().nodes().all();
      start = instance.placement();
      placement = instance.placement();
      gained = new long[nodes.size()];
    }

    boolean allows(int block, int target) {
      BlockGroup group = blocks.get(block).group();
      int source = placement[block];
      int[] mates =
          IntStream.range(0, blocks.size())
              .filter(i -> blocks.get(i).group().id() == group.id())
              .toArray();
      List<NodeInfo> before = Arrays.stream(mates).mapToObj(i -> nodes.get(placement[i])).toList();
      List<NodeInfo> after =
          Arrays.stream(mates)
              .mapToObj(i -> nodes.get(i == block ? target : placement[i]))
              .toList();
      long bytes = bytes(block);
      int parity = group.policy().parityUnits();
      return parity > 0
          && !before.contains(nodes.get(target))
          && isNoWeaker(before, after, NodeInfo::rack, parity)
          && isNoWeaker(
              before,
              after,
              node -> Objects.requireNonNullElse(node.upgradeDomain(), node.id()),
              parity)
          && nodes.get(target).isInService()
          && source != 1
          && target != 1
          && disk(target).room() - Math.max(0, gained[target]) >= bytes
          && percent(target, bytes) <= meanPercent() + 10
          && percent(source, -bytes) >= meanPercent() - 10
          && before.stream().allMatch(NodeInfo::isInService)
          && !moved.contains(block)
          && instance.sparesOpenStreams(blocks, start, placement, block, target)
          && moved.size() < instance.settings().get(Keys.MAX_MOVES).orElseThrow()
          && moved.stream().mapToLong(this::bytes).sum() + bytes
              <= instance.settings().get(Keys.MAX_BYTES);
    }

    void move(int block, int target) {
      gained[placement[block]] -= bytes(block);
      gained[target] += bytes(block);
      placement[block] = target;
      moved.add(block);
    }

    long bytes(int block) {
      return blocks.get(block).group().blockBytes(blocks.get(block).stored().index());
    }

    Storage disk(int node) {
      return nodes.get(node).storage().get("DISK");
    }

    double percent(int node, long more) {
      return 100.0 * (disk(node).used() + gained[node] + more) / disk(node).capacity();
    }

    double meanPercent() {
      return IntStream.range(0, nodes.size())
          .filter(
              node ->
                  nodes.get(node).isInService() || nodes.get(node).state() == NodeInfo.State.STALE)
          .mapToDouble(node -> 100.0 * disk(node).used() / disk(node).capacity())
          .average()
          .orElseThrow();
    }

    static boolean isNoWeaker(
        List<NodeInfo> before,
        List<NodeInfo> after,
        Function<NodeInfo, String> domain,
        int parity) {
      Map<String, Long> was =
          before.stream().collect(Collectors.groupingBy(domain, Collectors.counting()));
      Map<String, Long> is =
          after.stream().collect(Collectors.groupingBy(domain, Collectors.counting()));
      return is.size() >= was.size()
          && Collections.max(is.values()) <= Collections.max(was.values())
          && is.keySet().stream()
              .allMatch(each -> is.get(each) <= parity || was.getOrDefault(each, 0L) > parity);
    }
  }

  @Property(tries = 150, seed = "1")
  void everyPrefixKeepsEveryRuleAndLowersTheObjectiveAsFarAsAnyAllowedMove(@ForAll long seed) {
    Instance instance = Instance.troubled(new Random(seed));
    Replay replay = new Replay(instance);
    DenseLbm lbm = instance.dense();
    Proposal proposal = instance.plan();

    for (PlannedMove move : proposal.plan().moves()) {
      int block = instance.blockOf(move);
      int target = instance.cluster().nodes().positionOf(move.to());
      assertThat(replay.nodes.get(replay.placement[block]).id()).isEqualTo(move.from());
      assertThat(replay.allows(block, target)).as("%s", move).isTrue();
      assertThat(move.bytes()).isEqualTo(replay.bytes(block));
      assertThat(move.gain())
          .isCloseTo(lbm.best(replay::allows).orElseThrow().gain(), within(1e-7));

      double before = lbm.objective(replay.placement);
      replay.move(block, target);
      lbm.move(block, target);
      assertThat(before - lbm.objective(replay.placement))
          .isPositive()
          .isCloseTo(move.gain(), within(1e-7));
    }

    assertThat(proposal.objective().after())
        .isCloseTo(lbm.objective(replay.placement), within(1e-7));
    assertThat(lbm.best(replay::allows).map(DenseLbm.Choice::gain).orElse(0.0)).isLessThan(1e-7);
  }

  @Test
  void theInstancesAreNotSoTroubledThatNothingMoves() {
    assertThat(
            IntStream.range(0, 20)
                .map(seed -> Instance.troubled(new Random(seed)).plan().plan().moves().size())
                .sum())
        .isGreaterThan(100);
  }
}
