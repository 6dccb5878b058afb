package io.hdfslbm.move;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.plan.PlannedMove;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Says which moves of a plan may start: in the plan's order as far as the limits allow, and one
 * move of a file at a time, so that one failover cannot revert several. It starts with a few, and
 * widens as they are confirmed. Moves are known by their position in the plan.
 */
final class MoveQueue {
  private final List<PlannedMove> moves;
  private final int perSource;
  private final int perTarget;
  private final int inAll;
  private final Set<Integer> waiting = new TreeSet<>();
  private final Set<Integer> running = new HashSet<>();

  /** Those of the running moves whose copy has not ended. The others cost their nodes nothing. */
  private final Set<Integer> copying = new HashSet<>();

  private long width;

  MoveQueue(List<PlannedMove> moves, Settings settings) {
    this.moves = moves;
    perSource = settings.get(Keys.MOVES_PER_SOURCE);
    perTarget = settings.get(Keys.MOVES_PER_TARGET);
    inAll = settings.get(Keys.PARALLEL_MOVES);
    width = settings.get(Keys.MAX_UNCONFIRMED);
    IntStream.range(0, moves.size()).forEach(waiting::add);
  }

  /** Takes the first move that may start now. It counts as running until {@link #finish}. */
  OptionalInt next(Predicate<PlannedMove> isDue) {
    if (running.size() < Math.min(inAll, width)) {
      Set<String> busyFiles = new HashSet<>();
      running.forEach(position -> busyFiles.add(moves.get(position).path()));
      Multiset<String> sources = copiesBy(PlannedMove::from);
      Multiset<String> targets = copiesBy(PlannedMove::to);
      for (int position : waiting) {
        PlannedMove move = moves.get(position);
        // A waiting move holds back the later ones of its file, which were planned on top of it.
        if (busyFiles.add(move.path())
            && sources.count(move.from()) < perSource
            && targets.count(move.to()) < perTarget
            && isDue.test(move)) {
          waiting.remove(position);
          running.add(position);
          copying.add(position);
          return OptionalInt.of(position);
        }
      }
    }
    return OptionalInt.empty();
  }

  /** Returns false if that was known. */
  @CanIgnoreReturnValue
  boolean copied(int position) {
    return copying.remove(position);
  }

  /** A move that went unconfirmed may still be under way, and so keeps its place. */
  void finish(int position, MoveResult.Kind result) {
    running.remove(position);
    copying.remove(position);
    width +=
        switch (result) {
          case DONE -> 2;
          case UNCONFIRMED -> -1;
          default -> 0;
        };
  }

  /** The move did not start after all, and keeps its place. */
  void putBack(int position) {
    finish(position, MoveResult.Kind.SKIPPED);
    waiting.add(position);
  }

  /** Takes these waiting moves out for good. */
  List<Integer> drop(Predicate<PlannedMove> unwanted) {
    List<Integer> dropped =
        waiting.stream().filter(position -> unwanted.test(moves.get(position))).toList();
    dropped.forEach(waiting::remove);
    return dropped;
  }

  boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  boolean isOver() {
    return waiting.isEmpty() && running.isEmpty();
  }

  private Multiset<String> copiesBy(Function<PlannedMove, String> end) {
    return copying.stream()
        .map(moves::get)
        .map(end)
        .collect(ImmutableMultiset.toImmutableMultiset());
  }
}
