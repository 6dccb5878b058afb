package io.hdfslbm.plan;

import io.hdfslbm.cluster.DataNode;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Algorithm 1: each step finds the allowed move with the largest gain.
 *
 * <p>In the place of its table of all gains, this keeps an upper bound for each block, and works
 * out a block's gains only if its bound could beat the best move so far.
 */
final class Search {
  /** Gains this close, as a share of their size, are equal, and the smaller block wins. */
  private static final double TIE = 1e-11;

  /** A gain under this share of the objective is rounding noise. */
  private static final double NOISE = 1e-12;

  /** A block, the position of its target, and the fall in the objective. */
  record Step(int block, int target, double gain) {}

  private final Blocks blocks;
  private final Loads loads;
  private final Gains gains;
  private final Rules rules;
  private final List<DataNode> nodes;
  private final double leastGain;

  /** Exact for a striped block. It is the gain of a move to an idle node, so none is larger. */
  private final double[] relief;

  /**
   * For each file, a floor under its overlap with any node in service, as it stood after {@link
   * #floorStep} steps. Only the source of a later step can have gone lower.
   */
  private final double[] floor;

  private final int[] floorStep;
  private final List<Integer> sources = new ArrayList<>();

  private final double[] overlaps;
  private final double[] gainByNode;
  private int overlapsFile = -1;
  private @Nullable Step best;

  Search(Blocks blocks, Loads loads, Rules rules) {
    this.blocks = blocks;
    this.loads = loads;
    this.rules = rules;
    gains = new Gains(blocks, loads);
    nodes = blocks.nodes().all();
    leastGain = NOISE * loads.objective();
    relief = new double[blocks.count()];
    Arrays.setAll(relief, this::reliefOf);
    floor = new double[blocks.fileCount()];
    floorStep = new int[blocks.fileCount()];
    overlaps = new double[nodes.size()];
    gainByNode = new double[nodes.size()];
  }

  /** The allowed move with the largest gain, if any gains at all. */
  Optional<Step> bestAllowed() {
    return best(true);
  }

  /** The move that the paper would make, which knows of no rule but distinct nodes. */
  Optional<Step> bestRegardless() {
    return best(false);
  }

  Move moveOf(Step step) {
    return blocks.departure(step.block).to(nodes.get(step.target));
  }

  void take(Step step) {
    int source = blocks.node(step.block);
    rules.record(moveOf(step));
    loads.add(source, blocks.series(step.block), -blocks.weight(step.block));
    loads.add(step.target, blocks.series(step.block), blocks.weight(step.block));
    blocks.move(step.block, step.target);
    sources.add(source);
    overlapsFile = -1;
    for (int block = 0; block < relief.length; block++) {
      if (blocks.node(block) == source || blocks.node(block) == step.target) {
        relief[block] = reliefOf(block);
      }
    }
  }

  private Optional<Step> best(boolean obeyRules) {
    best = null;
    // A good first candidate lets the scan pass over nearly everything.
    IntStream.range(0, relief.length)
        .reduce((a, b) -> relief[b] > relief[a] ? b : a)
        .ifPresent(block -> consider(block, obeyRules));
    for (int block = 0; block < relief.length; block++) {
      consider(block, obeyRules);
    }
    return Optional.ofNullable(best);
  }

  private void consider(int block, boolean obeyRules) {
    if (!beatsBest(block, relief[block])
        || !beatsBest(block, relief[block] - gains.burden(block, floorOf(blocks.file(block))))) {
      return;
    }
    Departure departure = blocks.departure(block);
    if (obeyRules && !rules.judge(departure).isYes()) {
      return;
    }
    gains.toEachNode(block, overlapsOf(blocks.file(block)), gainByNode);
    for (int node = 0; node < gainByNode.length; node++) {
      if (beatsBest(block, gainByNode[node])) {
        Move move = departure.to(nodes.get(node));
        if (obeyRules ? rules.judgeTarget(move).isYes() : isPossible(move)) {
          best = new Step(block, node, gainByNode[node]);
        }
      }
    }
  }

  private static boolean isPossible(Move move) {
    return move.target().isInService() && !move.group().isOn(move.target());
  }

  private boolean beatsBest(int block, double gain) {
    if (best == null) {
      return gain > leastGain;
    }
    return gain > best.gain * (blocks.bytes(block) < blocks.bytes(best.block) ? 1 - TIE : 1 + TIE);
  }

  private double reliefOf(int block) {
    return blocks.isStriped(block) ? gains.relief(block) : 0;
  }

  private double floorOf(int file) {
    // No load is negative, so a floor of zero needs no upkeep.
    for (int step = floorStep[file]; step < sources.size() && floor[file] > 0; step++) {
      floor[file] =
          Math.min(floor[file], loads.overlap(blocks.seriesOfFile(file), sources.get(step)));
    }
    floorStep[file] = sources.size();
    return floor[file];
  }

  private double[] overlapsOf(int file) {
    if (file != overlapsFile) {
      overlapsFile = file;
      floor[file] = Double.POSITIVE_INFINITY;
      for (int node = 0; node < overlaps.length; node++) {
        overlaps[node] = loads.overlap(blocks.seriesOfFile(file), node);
        if (nodes.get(node).isInService()) {
          floor[file] = Math.min(floor[file], overlaps[node]);
        }
      }
    }
    return overlaps;
  }
}
