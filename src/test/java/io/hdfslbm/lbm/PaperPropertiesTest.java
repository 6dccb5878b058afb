package io.hdfslbm.lbm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.primitives.Doubles;
import io.hdfslbm.load.Misses;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Instance;
import io.hdfslbm.planner.PlanningInput;
import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The paper's claims, and that the planner is the paper's algorithm. */
class PaperPropertiesTest {
  private static final double CLOSE = 1e-7;

  @Test
  void twentyServersAndADemandRatioOfFiftyGiveThePapersBound() {
    assertThat(Objective.approximationRatio(20, 9, 50)).isCloseTo(5.08, within(0.005));
  }

  @Property(tries = 100, seed = "1")
  void proposition1SquaredLoadsEqualTheWeightWithinNodes(@ForAll long seed) {
    Instance instance = Instance.mixed(new Random(seed));

    assertThat(instance.plan().objective().before())
        .isCloseTo(instance.dense().objective(instance.placement()), withinPercentage(CLOSE));
  }

  /** No rule is asked. Theorem 5 holds for each step of any start that is feasible. */
  @Property(tries = 100, seed = "4")
  void theorem5ThePenaltyAloneKeepsEveryStepFeasible(@ForAll long seed) {
    Instance instance = Instance.mixed(new Random(seed));
    Model model = modelOf(instance);
    DenseLbm oracle = instance.dense();
    int[] placement = instance.placement();

    while (takeThePapersStep(model, placement)) {
      assertThat(oracle.isFeasible(placement)).isTrue();
    }
  }

  /**
   * Theorem 2 rests on this: some node without a block of the group always costs less than one
   * with.
   */
  @Property(tries = 100, seed = "2")
  void theorem2ANodeOfTheGroupIsNeverTheBestPlace(@ForAll long seed) {
    Model model = modelOf(Instance.mixed(new Random(seed)));
    Blocks blocks = model.blocks();
    for (int block : IntStream.range(0, blocks.count()).filter(blocks::isStriped).toArray()) {
      double[] gains = gainsOf(model, block);
      double bestOrStaying = Math.max(0, Doubles.max(gains));

      for (int mate = blocks.firstOfGroup(blocks.group(block));
          mate < blocks.firstOfGroup(blocks.group(block) + 1);
          mate++) {
        assertThat(gains[blocks.node(mate)]).isLessThan(bestOrStaying);
      }
    }
  }

  /**
   * Theorem 3 is proved for f^l. A local optimum under f^r has m - alpha in the place of m - alpha
   * + 1.
   */
  @Property(tries = 60, seed = "3")
  void theorem3TheSearchEndsWithinTheRatioOfTheOptimum(@ForAll long seed) {
    Instance instance = Instance.tiny(new Random(seed));
    Model model = modelOf(instance);
    int[] placement = instance.placement();
    while (takeThePapersStep(model, placement)) {}

    double optimum = instance.dense().optimumByBruteForce();
    assertThat(model.prices().objective())
        .isBetween(
            optimum - CLOSE, instance.dense().ratio(instance.widestGroup() + 1) * optimum + CLOSE);
  }

  @Property(tries = 60, seed = "5")
  void theReportedBoundAndRatioAreValid(@ForAll long seed) {
    Instance instance = Instance.tiny(new Random(seed));
    DenseLbm lbm = instance.dense();

    Objective objective = instance.plan().objective();

    assertThat(objective.lowerBound())
        .isPositive()
        .isLessThanOrEqualTo(lbm.optimumByBruteForce() + CLOSE);
    assertThat(objective.ratio()).isCloseTo(lbm.ratio(instance.widestGroup()), within(CLOSE));
  }

  @Property(tries = 60, seed = "6")
  void matrixFreeGainsEqualTheDenseOnesWithThePenalty(@ForAll long seed) {
    Instance instance = Instance.mixed(new Random(seed));
    DenseLbm lbm = instance.dense();
    Model model = modelOf(instance);

    for (int block :
        IntStream.range(0, model.blocks().count()).filter(model.blocks()::isStriped).toArray()) {
      double[] gains = gainsOf(model, block);
      for (int node = 0; node < gains.length; node++) {
        assertThat(gains[node]).isCloseTo(lbm.gain(block, node), within(CLOSE));
      }
    }
  }

  /** Rule 6 is the only one that bites here, and the oracle is given it as a veto. */
  @Property(tries = 200, seed = "7")
  void thePlannerPicksTheMovesOfTheDenseAlgorithmTiesAside(@ForAll long seed) {
    Instance instance = Instance.mixed(new Random(seed));
    List<Instance.Block> blocks = instance.blocks();
    DenseLbm lbm = instance.dense();
    int[] start = instance.placement();
    int[] now = instance.placement();
    BiPredicate<Integer, Integer> rule6 =
        (block, node) ->
            blocks.get(block).group().policy().isStriped()
                && start[block] == now[block]
                && instance.sparesOpenStreams(blocks, start, now, block, node);

    for (PlannedMove move : instance.plan().plan().moves()) {
      int block = instance.blockOf(move);
      int target = instance.cluster().nodes().positionOf(move.to());
      assertThat(rule6.test(block, target)).isTrue();
      assertThat(lbm.gain(block, target))
          .isCloseTo(lbm.best(rule6).orElseThrow().gain(), within(CLOSE))
          .isCloseTo(move.gain(), within(CLOSE));
      lbm.move(block, target);
      now[block] = target;
    }

    assertThat(lbm.best(rule6).map(DenseLbm.Choice::gain).orElse(0.0)).isLessThan(CLOSE);
  }

  private static Model modelOf(Instance instance) {
    PlanningInput input = instance.input();
    return Model.of(input.nodes(), input.workload(), input.cost(), Misses.ALL);
  }

  private static double[] gainsOf(Model model, int block) {
    double[] gains = new double[model.blocks().nodes().all().size()];
    double[] overlaps =
        IntStream.range(0, gains.length)
            .mapToDouble(node -> model.prices().overlap(block, node))
            .toArray();
    Gains all = new Gains(model.blocks(), model.loads(), model.prices());
    all.toEachNode(block, all.relief(block, model.prices().of(block)), overlaps, gains);
    return gains;
  }

  /**
   * Makes the move with the largest of our gains, with no rule at all. Returns false if none gains.
   */
  private static boolean takeThePapersStep(Model model, int[] placement) {
    DenseLbm.Choice best = new DenseLbm.Choice(-1, -1, CLOSE);
    for (int block :
        IntStream.range(0, placement.length).filter(model.blocks()::isStriped).toArray()) {
      double[] gains = gainsOf(model, block);
      for (int node = 0; node < gains.length; node++) {
        best = gains[node] > best.gain() ? new DenseLbm.Choice(block, node, gains[node]) : best;
      }
    }
    if (best.block() >= 0) {
      model.prices().move(best.block(), best.server());
      placement[best.block()] = best.server();
    }
    return best.block() >= 0;
  }
}
