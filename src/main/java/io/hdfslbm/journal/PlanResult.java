package io.hdfslbm.journal;

import com.google.common.collect.Maps;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.plan.PlannedMove;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What became of a plan.
 *
 * @param all one for each move, in the plan's order
 * @param halt why no further moves were started, if it came to that
 * @param round its number in the journal, if it has one
 */
public record PlanResult(List<MoveResult> all, Optional<LbmException> halt, OptionalLong round) {
  public static final PlanResult NONE =
      new PlanResult(List.of(), Optional.empty(), OptionalLong.empty());

  public PlanResult {
    all = List.copyOf(all);
  }

  public static PlanResult heldBy(LbmException hold) {
    return new PlanResult(List.of(), Optional.of(hold), OptionalLong.empty());
  }

  public PlanResult inRound(long number) {
    return new PlanResult(all, halt, OptionalLong.of(number));
  }

  /** The failures that point to something wrong. */
  public long faults() {
    return all.stream()
        .filter(outcome -> outcome.status() == Status.FAILED && !outcome.pinned())
        .count();
  }

  public long count(Status status) {
    return all.stream().filter(outcome -> outcome.status() == status).count();
  }

  /** With every status, also those that no move has. */
  public Map<Status, Long> counts() {
    return Maps.toMap(List.of(Status.values()), this::count);
  }

  public List<PlannedMove> done() {
    return all.stream()
        .filter(outcome -> outcome.status() == Status.DONE)
        .map(MoveResult::move)
        .toList();
  }

  public long bytesMoved() {
    return done().stream().mapToLong(PlannedMove::bytes).sum();
  }

  /** What the command should end with, unless every move was done or rightly skipped. */
  public Optional<LbmException> failure() {
    long bad = count(Status.FAILED) + count(Status.UNCONFIRMED);
    if (halt.isPresent() || bad == 0) {
      return halt;
    }
    return Optional.of(
        new LbmException(
            Reason.MOVES_FAILED,
            bad + " of " + Units.count(all.size(), "move") + " failed or went unconfirmed.",
            "The old copy of a block stays until the NameNode has the new one. Look at the DataNodes that the reasons name, and run again."));
  }
}
