package io.hdfslbm.move;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.JournalWriter;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Starts a plan's moves as the queue and the pace allow, and sees each through. The DataNodes copy
 * in parallel, but every decision is made on the calling thread.
 */
final class MoveLoop {
  /**
   * A short copy frees its nodes at once, so the loop looks often while anything has just happened.
   */
  private static final Duration SHORTEST_POLL = Duration.ofMillis(10);

  private static final Duration LONGEST_POLL = Duration.ofMillis(250);

  /** How long the moves under way get to land once the process has been told to stop. */
  private static final Duration GRACE = Duration.ofSeconds(20);

  private final List<PlannedMove> moves;
  private final MoveQueue queue;
  private final QueueWatch watch;
  private final Pace pace;
  private final MoveStarter starter;
  private final Nameservice nameservice;
  private final MovePreconditions preconditions;
  private final AbortCheck whileResting;
  private final JournalWriter journal;
  private final RunContext context;
  private final Map<Integer, InFlightMove> inFlight = new TreeMap<>();
  private final Map<Integer, MoveResult> results = new TreeMap<>();
  private final List<MoveResult> troubles = new ArrayList<>();
  private Optional<LbmException> halt = Optional.empty();
  private @Nullable Instant brakedSince;
  private Instant nextTry = Instant.MIN;
  private Instant lastEvent;

  MoveLoop(
      LockedRound round, Plan plan, MoveStarter starter, JournalWriter journal, QueueWatch watch) {
    this.starter = starter;
    this.journal = journal;
    this.watch = watch;
    nameservice = round.nameservice();
    preconditions = round.preconditions();
    whileResting = preconditions.duringLongWork();
    context = round.context();
    moves = plan.moves();
    queue = new MoveQueue(moves, context.settings());
    pace = new Pace(watch, context.clock());
    lastEvent = context.now();
  }

  /** Takes whether the moves are wanted only for as long as readers wait at their sources. */
  PlanResult run(boolean endsWithTheQueue) {
    Instant start = context.now();
    Instant lastUnstopped = start;
    while (true) {
      startWhatMay();
      halt.ifPresent(cause -> skip(queue.drop(move -> true), "not started: " + cause.problem()));
      if (queue.isOver()) {
        return new PlanResult(List.copyOf(results.values()), halt, OptionalLong.empty());
      }
      Duration quiet = Duration.between(lastEvent, context.now());
      context.sleep(
          Comparators.min(LONGEST_POLL, Comparators.max(SHORTEST_POLL, quiet.dividedBy(10))));
      poll();
      if (queue.hasWaiting()
          && !context.stop().isRequested()
          && watch.update()
          && endsWithTheQueue) {
        Set<String> relieved = watch.relieved();
        skip(
            queue.drop(move -> relieved.contains(move.from())),
            "not started: readers no longer wait at the source");
      }
      if (!context.stop().isRequested()) {
        lastUnstopped = context.now();
      } else if (context.now().isAfter(lastUnstopped.plus(GRACE))) {
        new TreeMap<>(inFlight).forEach((position, move) -> land(position, move, move.abandon()));
      }
      context.progress().tick(() -> describe(start));
    }
  }

  private String describe(Instant start) {
    return RoundSummary.progress(
            results.size(), moves.size(), Duration.between(start, context.now()))
        + Units.format(", %d under way", inFlight.size())
        + inFlight.values().stream()
            .min(Comparator.comparing(InFlightMove::started))
            .map(oldest -> ". The oldest: " + oldest.describe(context.now()))
            .orElse("")
        + "...";
  }

  private void startWhatMay() {
    try {
      // A resting disk can keep the next move, and its checks, waiting for a minute.
      if (queue.hasWaiting() && (inFlight.isEmpty() || context.stop().isRequested())) {
        whileResting.check();
      }
    } catch (LbmException unwanted) {
      haltFor(unwanted);
    }
    while (halt.isEmpty() && !context.now().isBefore(nextTry)) {
      OptionalInt next = queue.next(pace::allows);
      if (next.isEmpty()) {
        return;
      }
      start(next.getAsInt());
    }
  }

  private void start(int position) {
    try {
      inFlight.put(position, starter.start(position, moves.get(position)));
      pace.started(moves.get(position));
      brakedSince = null;
      lastEvent = context.now();
    } catch (MoveRefusedException e) {
      skip(List.of(position), requireNonNull(e.getMessage()));
    } catch (IOException | RuntimeException e) {
      // Whatever went wrong, the moves under way must be seen through and reported.
      LbmException cause = nameservice.explain(e);
      brakedSince = Objects.requireNonNullElse(brakedSince, context.now());
      queue.putBack(position);
      if (preconditions.waitsFor(cause, brakedSince)) {
        nextTry = context.now().plus(MovePreconditions.BETWEEN_TRIES);
      } else {
        haltFor(cause);
      }
    }
  }

  private void skip(List<Integer> positions, String reason) {
    if (!positions.isEmpty()) {
      finish(
          positions.stream()
              .map(
                  position ->
                      new RoundRecord.Entry(
                          position,
                          new MoveResult(moves.get(position), MoveResult.Kind.SKIPPED, reason),
                          null,
                          null,
                          List.of()))
              .toList());
    }
  }

  private void poll() {
    // Each call to a NameNode that is down sits through all of Hadoop's retries, so one is enough.
    Exception silence = null;
    for (Map.Entry<Integer, InFlightMove> entry : new TreeMap<>(inFlight).entrySet()) {
      InFlightMove move = entry.getValue();
      Optional<MoveResult> result;
      try {
        result =
            silence == null ? move.poll(context.now()) : move.unanswered(silence, context.now());
      } catch (IOException | RuntimeException e) {
        silence = e;
        result = move.unanswered(e, context.now());
      }
      if ((result.isPresent() || move.hasCopyEnded()) && queue.copied(entry.getKey())) {
        pace.copied(moves.get(entry.getKey()), Duration.between(move.started(), context.now()));
        lastEvent = context.now();
      }
      result.ifPresent(known -> land(entry.getKey(), move, known));
    }
  }

  private void land(int position, InFlightMove move, MoveResult result) {
    inFlight.remove(position);
    starter.ended(move, result);
    finish(List.of(move.entry().with(result, null)));
    if (result.kind() != MoveResult.Kind.DONE) {
      troubles.add(result);
      try {
        preconditions.checkResults(new PlanResult(troubles, halt, OptionalLong.empty()));
      } catch (LbmException pileUp) {
        haltFor(pileUp);
      }
    }
  }

  private void finish(List<RoundRecord.Entry> entries) {
    for (RoundRecord.Entry entry : entries) {
      results.put(entry.position(), entry.outcome());
      queue.finish(entry.position(), entry.outcome().kind());
    }
    try {
      journal.record(entries);
    } catch (LbmException e) {
      // An entry stays open, and the next round settles it.
      haltFor(e);
    }
  }

  private void haltFor(LbmException cause) {
    halt = halt.or(() -> Optional.of(cause));
  }
}
