package io.hdfslbm.lbm;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lines 5 to 7 of the paper's Algorithm 1: each step finds the allowed move with the largest gain,
 * of those that pay.
 *
 * <p>In the place of the table of all gains and Algorithm 2, this keeps upper bounds, and works out
 * a block's gains only if its bound could beat the best move so far. A filter's verdict is dear,
 * and changes little from step to step. So it caps the block until the search would otherwise end.
 * Without a filter, each step is exactly the paper's.
 */
final class Search {
  /** Gains this close, as a share of their size, are equal, and the smaller block wins. */
  private static final double TIE = 1e-11;

  /**
   * Under a filter, a move must be worth this share more to displace the best so far. The gains are
   * not known nearly so well.
   */
  private static final double NEAR_ENOUGH = 0.02;

  /** A gain under this share of the objective is rounding noise. */
  private static final double NOISE = 1e-12;

  /**
   * A block, the position of its target, the fall in the objective, and how much of that is counted
   * on.
   */
  record Step(int block, int target, double gain, double worth) {}

  /** What a search for one step accepts. */
  private record Goal(boolean obeysRules, GainFilter filter, double leastGain) {}

  private final Blocks blocks;
  private final Loads loads;
  private final Prices prices;
  private final Rules rules;
  private final GainFilter filter;
  private final BooleanSupplier outOfTime;
  private final Gains gains;

  private final Candidates candidates;
  private final List<NodeInfo> nodes;
  private final double noise;
  private final double[] gainByNode;
  private final boolean[] inService;

  private final Overlaps overlaps;
  private final long smallestBytes;
  private int taken;
  private int takenAtLastLift;
  private @Nullable Step best;

  /** What the caps hold for. */
  private @Nullable Goal capped;

  /** No move that gains this or less can displace the best so far. */
  private double lowestBar;

  /** Once {@code outOfTime} holds, a step is the best of the moves looked at so far. */
  Search(Model model, Rules rules, GainFilter filter, BooleanSupplier outOfTime) {
    blocks = model.blocks();
    loads = model.loads();
    prices = model.prices();
    this.rules = rules;
    this.filter = filter;
    this.outOfTime = outOfTime;
    gains = new Gains(blocks, loads, prices);
    candidates = new Candidates(blocks, prices, gains, loads.slots());
    nodes = blocks.nodes().all();
    noise = NOISE * model.objectiveAtFirst();
    gainByNode = new double[nodes.size()];
    overlaps = new Overlaps(blocks, prices);
    smallestBytes =
        IntStream.range(0, blocks.count())
            .filter(block -> blocks.weight(block) > 0)
            .mapToLong(blocks::bytes)
            .min()
            .orElse(0);
    inService = new boolean[nodes.size()];
    IntStream.range(0, inService.length)
        .forEach(node -> inService[node] = nodes.get(node).isInService());
  }

  /** The allowed move with the largest gain, if any pays. */
  Optional<Step> bestAllowed() {
    Goal goal = new Goal(true, filter, noise);
    Optional<Step> step = best(goal);
    // Trying every block again is dear, so it is done only each time that the plan has doubled.
    if (step.isEmpty() && taken > 2 * takenAtLastLift) {
      takenAtLastLift = taken;
      candidates.liftCaps();
      return best(goal);
    }
    return step;
  }

  /**
   * Open streams let only a few nodes give up a file's blocks, for days. If this step would shut
   * out a hotter node or disk that has a move of the same file that pays, that move takes its
   * place.
   */
  Step hotterSourceFirst(Step step) {
    HdfsFile file = blocks.file(step.block);
    if (file.groups().size() == 1) {
      return step;
    }
    double toBeat = loads.heat(blocks.site(step.block)) * (1 + TIE);
    return rules.barredAfter(blocks.departure(step.block)).stream()
        .map(blocks.nodes()::positionOf)
        .filter(node -> node >= 0 && hottestOn(node) > toBeat)
        .sorted(Comparator.comparingDouble(this::hottestOn).reversed().thenComparing(node -> node))
        .map(node -> bestAllowedFrom(node, file, toBeat))
        .filter(Optional::isPresent)
        .findFirst()
        .map(Optional::orElseThrow)
        .orElse(step);
  }

  /** The allowed move with the largest gain, even if that is a loss. */
  Optional<Step> leastBad() {
    return best(new Goal(true, GainFilter.AT_FACE_VALUE, Double.NEGATIVE_INFINITY));
  }

  /** The best move under no rule but distinct nodes, which is all that the paper knows. */
  Optional<Step> bestRegardless(GainFilter test) {
    return best(new Goal(false, test, noise));
  }

  Move moveOf(Step step) {
    return blocks.departure(step.block).to(nodes.get(step.target));
  }

  /** Makes the move in the model. */
  LocalBlockMigration.Migration take(Step step) {
    Move move = moveOf(step);
    int source = blocks.node(step.block);
    rules.record(move);
    taken++;
    int from = blocks.site(step.block);
    prices.move(step.block, step.target);
    filter.moved(step.block, from);
    overlaps.moved(source, step.target);
    candidates.moved(step.block, source, step.target);
    if (!isFiltered(filter)) {
      candidates.keepExact(step.block, source);
    }
    return new LocalBlockMigration.Migration(move, step.gain);
  }

  private Optional<Step> best(Goal goal) {
    if (capped != null && !goal.equals(capped)) {
      candidates.liftCaps();
    }
    capped = goal;
    best = null;
    lowestBar = goal.leastGain;
    // A good first candidate lets the scan pass over nearly everything.
    int first = candidates.mostPromisingNode();
    for (int i = 0; i < nodes.size(); i++) {
      int node = (first + i) % nodes.size();
      double least = goal.filter.leastGainOn(node);
      if (candidates.highestOn(node) > Math.max(least, lowestBar) && !outOfTime.getAsBoolean()) {
        candidates.visit(node, () -> Math.max(least, lowestBar), block -> consider(block, goal));
      }
    }
    return Optional.ofNullable(best);
  }

  private double hottestOn(int node) {
    return blocks.sites().disksOf(node).mapToDouble(loads::heat).max().orElse(0);
  }

  private Optional<Step> bestAllowedFrom(int node, HdfsFile file, double leastHeat) {
    Goal goal = new Goal(true, filter, noise);
    best = null;
    candidates.visit(
        node,
        () -> noise,
        block -> {
          if (blocks.file(block).path().equals(file.path())
              && loads.heat(blocks.site(block)) > leastHeat) {
            consider(block, goal);
          }
        });
    return Optional.ofNullable(best);
  }

  private void consider(int block, Goal goal) {
    boolean caps = isFiltered(goal.filter);
    double least = Math.max(goal.leastGain, goal.filter.leastGain(block));
    double bar = Math.max(bar(goal, blocks.bytes(block)), least);
    if (caps && candidates.ceiling(block) <= least) {
      candidates.cap(block, GainFilter.NOTHING);
    }
    if (candidates.ceiling(block) <= bar) {
      return;
    }
    double relief = candidates.freshRelief(block);
    if (candidates.ceiling(block) <= bar) {
      return;
    }
    double[] overlapByNode = overlaps.withEachNode(block);
    candidates.learn(block, leastInService(overlapByNode));
    if (candidates.ceiling(block) <= bar) {
      return;
    }
    gains.toEachNode(block, relief, overlapByNode, gainByNode);
    double toBeat = caps ? least : bar;
    int target = bestTarget(toBeat, node -> true);
    if (target >= 0) {
      Departure departure = blocks.departure(block);
      if (goal.obeysRules && !rules.judge(departure).isYes()) {
        candidates.cap(block, GainFilter.NOTHING);
        return;
      }
      IntPredicate isAllowed =
          node ->
              goal.filter.survivesLanding(block, node, gainByNode[node])
                  && allows(goal, departure.to(nodes.get(node)));

      target = bestAllowedTarget(target, toBeat, isAllowed);
    }
    double worth =
        target < 0 ? GainFilter.NOTHING : goal.filter.worth(block, target, gainByNode[target]);
    if (caps) {
      candidates.cap(block, worth);
    }
    if (worth > bar) {
      best = new Step(block, target, gainByNode[target], worth);
      lowestBar = bar(goal, smallestBytes);
    }
  }

  /** Asking is dear, and one of the very best is usually allowed. Takes the best of all. */
  private int bestAllowedTarget(int first, double bar, IntPredicate isAllowed) {
    int target = first;
    for (int tries = 0; target >= 0 && !isAllowed.test(target); tries++) {
      gainByNode[target] = Double.NEGATIVE_INFINITY;
      // One scan of all asks about as many as their logarithm, and those that refuse.
      if (tries == Integer.SIZE - Integer.numberOfLeadingZeros(nodes.size())) {
        return bestTarget(bar, isAllowed);
      }
      target = bestTarget(bar, node -> true);
    }
    return target;
  }

  /** The one with the largest gain above the bar, or -1. */
  private int bestTarget(double bar, IntPredicate isAllowed) {
    int target = -1;
    double toBeat = bar;
    for (int node = 0; node < gainByNode.length; node++) {
      if (gainByNode[node] > toBeat && isAllowed.test(node)) {
        target = node;
        toBeat = gainByNode[node] + TIE * Math.abs(gainByNode[node]);
      }
    }
    return target;
  }

  private static boolean isFiltered(GainFilter test) {
    return !test.equals(GainFilter.AT_FACE_VALUE);
  }

  private double leastInService(double[] byNode) {
    double least = Double.POSITIVE_INFINITY;
    for (int node = 0; node < byNode.length; node++) {
      least = byNode[node] < least && inService[node] ? byNode[node] : least;
    }
    return least;
  }

  private boolean allows(Goal goal, Move move) {
    return goal.obeysRules
        ? rules.judgeTarget(move).isYes()
        : move.target().isInService() && !move.group().isOn(move.target());
  }

  /** What a move of this many bytes must gain to displace the best so far. */
  private double bar(Goal goal, long bytes) {
    return best == null
        ? goal.leastGain
        : best.worth
            + (bytes < blocks.bytes(best.block)
                    ? -TIE
                    : isFiltered(goal.filter) ? NEAR_ENOUGH : TIE)
                * Math.abs(best.worth);
  }
}
