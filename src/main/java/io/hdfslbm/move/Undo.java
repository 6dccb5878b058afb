package io.hdfslbm.move;

import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.hdfs.Lock;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The plan that reverses a round.
 *
 * @param exemptFromCoolDown the groups that have not moved since.
 */
public record Undo(long round, Plan plan, Set<Long> exemptFromCoolDown) {

  /** Reverses that round, or else the last one that moved a block and was no undo. */
  public static Outcomes run(Job job, OptionalLong number) throws IOException {
    if (number.isPresent()) {
      job.journal()
          .round(number.getAsLong()); // A wrong number fails now, not after a wait for the lock.
    }
    Brakes brakes = Brakes.despitePause(job, Trigger.UNDO);
    try (Lock lock = brakes.lock()) {
      Mover mover = new Mover(job, lock, brakes);
      Optional<RoundRecord> round =
          number.isPresent()
              ? Optional.of(job.journal().round(number.getAsLong()))
              : lastWithMoves(mover.history());
      if (round.isPresent() && round.get().openMoves() > 0) {
        job.progress()
            .warn(
                "round "
                    + round.get().number()
                    + " has "
                    + Units.count(round.get().openMoves(), "unconfirmed move")
                    + ". Undo it again when \"status\" shows none.");
      }
      if (round.isEmpty() || round.get().effectiveMoves().isEmpty()) {
        return Outcomes.NONE;
      }
      job.progress()
          .say(
              "Undoing round "
                  + round.get().number()
                  + " of "
                  + Units.time(round.get().start())
                  + ".");
      return mover.apply(of(round.get(), mover.history()));
    }
  }

  private static Optional<RoundRecord> lastWithMoves(List<RoundRecord> history) {
    return Streams.findLast(
        history.stream()
            .filter(
                each ->
                    each.intent().trigger() != Trigger.UNDO
                        && !(each.effectiveMoves().isEmpty() && each.isSettled())));
  }

  static Undo of(RoundRecord round, List<RoundRecord> history) {
    List<PlannedMove> back =
        Lists.reverse(round.effectiveMoves()).stream()
            .map(
                move ->
                    new PlannedMove(
                        move.path(),
                        move.fileId(),
                        move.group(),
                        move.index(),
                        move.to(),
                        move.from(),
                        move.bytes(),
                        -move.gain()))
            .toList();
    Set<Long> exempt =
        back.stream().map(PlannedMove::group).collect(Collectors.toCollection(HashSet::new));
    history.stream()
        .filter(
            later -> later.number() > round.number() && later.intent().undoes() != round.number())
        .flatMap(later -> later.entries().stream())
        .filter(entry -> entry.started() != null)
        .forEach(entry -> exempt.remove(entry.outcome().move().group()));
    return new Undo(round.number(), new Plan(null, back), exempt);
  }
}
