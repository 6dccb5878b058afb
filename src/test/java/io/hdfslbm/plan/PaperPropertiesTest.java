package io.hdfslbm.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.plan.DenseLbm.Penalty;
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

  @Property(tries = 100, seed = "2")
  void theorem2TheLeastPenaltyEndsFeasibleFromAnyStart(@ForAll long seed) {
    Random random = new Random(seed);
    Instance instance = Instance.mixed(random);
    DenseLbm lbm =
        instance.dense(Penalty.LEAST, random.ints(instance.blocks().size(), 0, 3).toArray());

    converge(lbm);

    assertThat(lbm.isFeasible(lbm.placement())).isTrue();
  }

  @Property(tries = 60, seed = "3")
  void theorem3TheLeastPenaltyEndsWithinTheRatioOfTheOptimum(@ForAll long seed) {
    Instance instance = Instance.tiny(new Random(seed));
    DenseLbm lbm = instance.dense(Penalty.LEAST, instance.placement());

    converge(lbm);

    double optimum = lbm.optimumByBruteForce();
    assertThat(lbm.objective(lbm.placement()))
        .isBetween(optimum - CLOSE, lbm.ratio(instance.widestGroup()) * optimum + CLOSE);
  }

  @Property(tries = 100, seed = "4")
  void theorem5TheRobustPenaltyIsFeasibleAfterEveryStep(@ForAll long seed) {
    DenseLbm lbm = Instance.mixed(new Random(seed)).dense();

    do {
      assertThat(lbm.isFeasible(lbm.placement())).isTrue();
    } while (lbm.step());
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
    Blocks blocks =
        new Blocks(
            instance.cluster().nodes(),
            Workload.of(instance.cluster(), instance.demand()),
            ReadCost.from(instance.settings()));
    Loads loads = new Loads(blocks, instance.demand().window().slots());
    Prices prices = new Prices(blocks, loads);
    int nodes = instance.cluster().nodes().all().size();

    for (int block : IntStream.range(0, blocks.count()).filter(blocks::isStriped).toArray()) {
      double[] gains = new double[nodes];
      new Gains(blocks, loads, prices)
          .toEachNode(
              block,
              IntStream.range(0, nodes).mapToDouble(node -> prices.overlap(block, node)).toArray(),
              gains);
      for (int node = 0; node < nodes; node++) {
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

  private static void converge(DenseLbm lbm) {
    while (lbm.step()) {}
  }
}
