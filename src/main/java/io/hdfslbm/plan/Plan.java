package io.hdfslbm.plan;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.Workload;
import java.net.URI;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves to make, in order. Every prefix keeps every rule.
 *
 * @param blockPool the cluster that it was made for, if that is known
 */
public record Plan(@Nullable String blockPool, Goal goal, List<PlannedMove> moves) {
  public Plan {
    moves = List.copyOf(moves);
  }

  /** For moves that no waiting reader is known to need. */
  public Plan(@Nullable String blockPool, List<PlannedMove> moves) {
    this(blockPool, Goal.LOAD, moves);
  }

  public long bytes() {
    return moves.stream().mapToLong(PlannedMove::bytes).sum();
  }

  /** The same moves backwards, the last first. */
  public Plan reversed() {
    return new Plan(
        blockPool,
        Lists.reverse(moves).stream()
            .map(
                move ->
                    new PlannedMove(
                        move.path(),
                        move.fileId(),
                        move.group(),
                        move.index(),
                        move.to(),
                        null,
                        move.from(),
                        move.bytes(),
                        -move.gain()))
            .toList());
  }

  /**
   * The same reads, with each block that is on its move's source put on the target, if that is
   * alive.
   */
  public Workload appliedTo(Workload workload, Nodes nodes) {
    return moves.isEmpty() ? workload : workload.withGroups(groupMapper(nodes));
  }

  /** The same reads without the moves, with each block back on the disk that it left. */
  public Workload undoneIn(Workload workload, Nodes nodes) {
    return moves.isEmpty() ? workload : workload.withGroups(undoer(nodes));
  }

  /** What {@link #undoneIn} does to any one group. */
  public UnaryOperator<BlockGroup> undoer(Nodes nodes) {
    ListMultimap<Long, PlannedMove> byGroup = Multimaps.index(moves, PlannedMove::group);
    UnaryOperator<BlockGroup> back = reversed().groupMapper(nodes);
    return group -> {
      BlockGroup undone = back.apply(group);
      for (PlannedMove move : byGroup.get(group.id())) {
        undone =
            undone.withBlocks(
                block ->
                    block.volume() == null
                            && block.index() == move.index()
                            && block.node().equals(move.from())
                        ? block.on(move.fromVolume())
                        : block);
      }
      return undone;
    };
  }

  /** What {@link #appliedTo} does to any one group. */
  public UnaryOperator<BlockGroup> groupMapper(Nodes nodes) {
    ListMultimap<Long, PlannedMove> byGroup = Multimaps.index(moves, PlannedMove::group);
    return group -> {
      BlockGroup moved = group;
      for (PlannedMove move : byGroup.get(group.id())) {
        for (InternalBlock block : moved.copiesOf(move.index())) {
          if (group.policy().isStriped()
              && block.node().equals(move.from())
              && nodes.isAlive(move.to())) {
            moved = moved.withBlockOn(block, nodes.get(move.to()));
          }
        }
      }
      return moved;
    };
  }

  /** Throws {@link LbmException} if it was made for another cluster. */
  public void checkIsFor(URI uri, String actualPool, Nodes nodes) {
    String foreign = "The plan is for another cluster than " + uri + ": ";
    String remedy = "Point -fs at the cluster that it was made for, or make a new plan.";
    if (blockPool != null && !blockPool.equals(actualPool)) {
      throw LbmException.badInput(
          foreign + "its block pool is " + blockPool + ", not " + actualPool + ".", remedy);
    }
    if (blockPool == null
        && !moves.isEmpty()
        && moves.stream()
            .flatMap(move -> Stream.of(move.from(), move.to()))
            .allMatch(id -> nodes.find(id).isEmpty())) {
      throw LbmException.badInput(foreign + "it names none of this one's DataNodes.", remedy);
    }
  }
}
