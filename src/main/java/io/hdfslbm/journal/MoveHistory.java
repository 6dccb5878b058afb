package io.hdfslbm.journal;

import com.google.common.collect.Comparators;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.journal.RoundRecord.Entry;
import io.hdfslbm.load.Window;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.HistoryLimits;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Draws {@link HistoryLimits} from the journal. */
public final class MoveHistory {
  private static final Duration DAY = Duration.ofDays(1);
  private static final int FAILURES_OF_A_GROUP = 2;

  /** With failures from this many sources, the fault is the target's. */
  private static final int SOURCES_OF_A_TARGET = 3;

  private final Map<Long, String> groups = new HashMap<>();
  private final Map<HistoryLimits.Spot, String> spots = new HashMap<>();
  private final Map<Long, Integer> failuresByGroup = new HashMap<>();
  private final Map<String, Set<String>> failedSourcesByTarget = new HashMap<>();
  private final Map<String, String> targets = new HashMap<>();
  private long bytes;

  private MoveHistory() {}

  /** What a planner must respect. The rounds are oldest first. */
  public static HistoryLimits forPlanning(
      List<RoundRecord> rounds, Settings settings, Instant now) {
    MoveHistory history = new MoveHistory();
    rounds.stream()
        .flatMap(round -> round.entries().stream())
        .filter(entry -> isRecent(entry, now))
        .forEach(entry -> history.learn(entry.outcome()));
    HistoryLimits forMoving = forMoving(rounds, settings, now);
    history.groups.putAll(forMoving.groups());
    history.failedSourcesByTarget.forEach(
        (target, sources) -> {
          if (sources.size() >= SOURCES_OF_A_TARGET) {
            history.targets.put(
                target,
                "moves from " + sources.size() + " nodes have failed in the last day to reach");
          }
        });
    return new HistoryLimits(
        history.groups,
        Set.of(),
        history.targets,
        history.spots,
        Math.max(0, settings.get(Keys.MAX_BYTES_PER_DAY) - history.bytes),
        forMoving.pastMoves());
  }

  /**
   * A quick round sees too little to know better than the round that last moved a group. A node
   * gets one quick round in an interval, and the regular round, which sees more, does the rest. It
   * does not spend that one on reads that a regular round has just dealt with.
   */
  public static HistoryLimits forQuickRound(List<RoundRecord> rounds, RunContext context) {
    Settings settings = context.settings();
    Instant now = context.now();
    HistoryLimits limits = forPlanning(rounds, settings, now);
    Map<Long, String> groups = new HashMap<>(limits.groups());
    rounds.stream()
        .flatMap(round -> round.entries().stream())
        .filter(
            entry ->
                entry.outcome().status() == Status.DONE
                    && entry.started() != null
                    && entry.started().plus(Window.DAY).isAfter(now))
        .forEach(
            entry ->
                groups.putIfAbsent(
                    entry.outcome().move().group(), "the group moved less than a day ago"));
    Instant lately = now.minus(Comparators.min(DAY, settings.get(Keys.INTERVAL)));
    Instant justNow =
        now.minus(context.periods().quickSpan()).minus(context.periods().verdictSpan());
    Set<String> relieved =
        rounds.stream()
            .filter(round -> round.lastHeardOf().isAfter(round.intent().quick() ? lately : justNow))
            .flatMap(round -> round.outcomes().done().stream())
            .map(PlannedMove::from)
            .collect(Collectors.toSet());
    return new HistoryLimits(
        groups, relieved, limits.targets(), limits.spots(), limits.bytesLeft(), limits.pastMoves());
  }

  /** A repair avoids the targets that have failed, and is otherwise as free as an admin's plan. */
  public static HistoryLimits forRepair(List<RoundRecord> rounds, Settings settings, Instant now) {
    HistoryLimits moving = forMoving(rounds, settings, now);
    return new HistoryLimits(
        moving.groups(),
        Set.of(),
        forPlanning(rounds, settings, now).targets(),
        moving.spots(),
        moving.bytesLeft(),
        moving.pastMoves());
  }

  /** What even an admin's own plan must respect. */
  public static HistoryLimits forMoving(List<RoundRecord> rounds, Settings settings, Instant now) {
    Map<Long, String> groups = new HashMap<>();
    for (RoundRecord round : rounds) {
      round.entries().stream()
          .filter(Entry::isOpen)
          .forEach(
              entry ->
                  groups.put(
                      entry.outcome().move().group(),
                      "a move of the group in round "
                          + round.number()
                          + " may still be under way"));
    }
    return HistoryLimits.of(groups, pastMoves(rounds, settings, now));
  }

  /** The moves that an open stream may have lived through. */
  public static List<PastMove> pastMoves(List<RoundRecord> rounds, Settings settings, Instant now) {
    Duration streamAge = settings.get(Keys.MAX_STREAM_AGE);
    // A stream may have to be an interval old before its refresher takes it on, and then waits for
    // the next pass.
    Optional<Instant> refreshed =
        settings.get(Keys.CLIENTS_REFRESH).map(time -> now.minus(time.multipliedBy(3)));
    return pastMoves(rounds, streamAge, now).stream()
        .map(
            move ->
                move.done() && refreshed.filter(move.until().minus(streamAge)::isBefore).isPresent()
                    ? move.afterRefresh()
                    : move)
        .toList();
  }

  private static List<PastMove> pastMoves(
      List<RoundRecord> rounds, Duration streamAge, Instant now) {
    List<PastMove> moves = new ArrayList<>();
    for (RoundRecord round : rounds) {
      for (Entry entry : round.entries()) {
        MoveResult outcome = entry.outcome();
        // A stream that opened while the block was on its way counts too, so the age runs from the
        // end.
        Instant ended =
            entry.isOpen() || round.end() == null
                ? now
                : Objects.requireNonNullElse(entry.settled(), round.end().time());
        Instant until = ended.plus(streamAge);
        if (outcome.mayHaveCopied() && (entry.isOpen() || until.isAfter(now))) {
          moves.add(outcome.move().asPast(outcome.status() == Status.DONE, until));
        }
      }
    }
    return moves;
  }

  /** How long a round has a say in what moves. */
  static Duration memory(Settings settings) {
    return Comparators.max(DAY, settings.get(Keys.MAX_STREAM_AGE));
  }

  /** How long a move is kept. One run with a short stream age does not end the memory of others. */
  static Duration kept(Settings settings) {
    return Comparators.max(memory(settings), memory(Settings.defaults()));
  }

  /** Whether the journal must keep a round. */
  public static boolean needs(RoundRecord round, Settings settings, Instant now) {

    Instant asked = round.end() == null ? null : round.end().keepUntil();
    return !round.isSettled()
        || (asked != null
            && asked.isAfter(now)
            && round.outcomes().all().stream().anyMatch(MoveResult::mayHaveCopied))
        || round.entries().stream().anyMatch(entry -> isRecent(entry, now))
        || !pastMoves(List.of(round), kept(settings), now).isEmpty();
  }

  private static boolean isRecent(Entry entry, Instant now) {
    return entry.started() != null && entry.started().plus(DAY).isAfter(now);
  }

  private void learn(MoveResult outcome) {
    PlannedMove move = outcome.move();
    if (outcome.pinned()) {
      groups.put(move.group(), "the group has a block that is pinned to its DataNode");
      return;
    }
    if (outcome.kind() == MoveResult.Kind.TARGET_FULL) {
      targets.put(move.to(), "in the last day there was no room for a block on");
      return;
    }
    bytes += move.bytes();
    if (outcome.status() == Status.DONE) {
      spots.put(
          new HistoryLimits.Spot(move.group(), move.index(), move.from()),
          "less than a day ago the block left");
      failedSourcesByTarget.remove(move.to());
      targets.remove(move.to());
    } else if (outcome.status() == Status.FAILED) {
      failedSourcesByTarget.computeIfAbsent(move.to(), target -> new HashSet<>()).add(move.from());
      if (failuresByGroup.merge(move.group(), 1, Integer::sum) >= FAILURES_OF_A_GROUP) {
        groups.put(move.group(), "moves of the group have failed repeatedly in the last day");
      }
    }
  }
}
