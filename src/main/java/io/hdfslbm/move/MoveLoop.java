package io.hdfslbm.move;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.JournalWriter;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Starts a plan's moves as the queue allows, and sees each through. The DataNodes copy in parallel,
 * but every decision is made on the calling thread.
 */
final class MoveLoop {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  /** How long the moves under way get to land once the process has been told to stop. */
  private static final Duration GRACE = Duration.ofSeconds(20);

  private final List<PlannedMove> moves;
  private final MoveQueue queue;
  private final MoveStarter starter;
  private final Nameservice nameservice;
  private final MovePreconditions preconditions;
  private final JournalWriter journal;
  private final RunContext context;

  private final Map<Integer, InFlightMove> inFlight = new TreeMap<>();
  private final Map<Integer, MoveResult> results = new TreeMap<>();
  private Optional<LbmException> halt = Optional.empty();
  private @Nullable Instant brakedSince;
  private Instant nextTry = Instant.MIN;

  MoveLoop(LockedRound round, Plan plan, MoveStarter starter, JournalWriter journal) {
    this.starter = starter;
    this.journal = journal;
    nameservice = round.nameservice();
    preconditions = round.preconditions();
    context = round.context();
    moves = plan.moves();
    queue = new MoveQueue(moves, context.settings());
  }

  PlanResult run() {
    Instant lastUnstopped = context.now();
    while (true) {
      startWhatMay();
      if (queue.isOver()) {
        return soFar();
      }
      context.sleep(POLL_INTERVAL);
      poll();
      if (!context.stop().isRequested()) {
        lastUnstopped = context.now();
      } else if (context.now().isAfter(lastUnstopped.plus(GRACE))) {
        new TreeMap<>(inFlight).forEach((position, move) -> land(position, move, move.abandon()));
      }
      context.progress().tick(this::describe);
    }
  }

  private String describe() {
    return Units.format(
            "%,d of %s settled, %d under way",
            results.size(), Units.count(moves.size(), "move"), inFlight.size())
        + inFlight.values().stream()
            .min(Comparator.comparing(InFlightMove::started))
            .map(oldest -> ". The oldest: " + oldest.describe(context.now()))
            .orElse("")
        + "...";
  }

  private void startWhatMay() {
    while (!context.now().isBefore(nextTry)) {
      OptionalInt next = queue.next();
      if (next.isEmpty()) {
        return;
      }
      start(next.getAsInt());
    }
  }

  private void start(int position) {
    try {
      if (halt.isEmpty()) {
        InFlightMove started = starter.start(position, moves.get(position));
        inFlight.put(position, started);
        brakedSince = null;
      }
    } catch (MoveRefusedException e) {
      skip(position, requireNonNull(e.getMessage()));
    } catch (IOException | RuntimeException e) {
      // Whatever went wrong, the moves under way must be seen through and reported.
      LbmException cause = nameservice.explain(e);
      brakedSince = Objects.requireNonNullElse(brakedSince, context.now());
      if (preconditions.waitsFor(cause, brakedSince)) {
        queue.putBack(position);
        nextTry = context.now().plus(MovePreconditions.BETWEEN_TRIES);
        return;
      }
      haltFor(cause);
    }
    if (!inFlight.containsKey(position) && !results.containsKey(position)) {
      skip(position, "not started: " + halt.orElseThrow().problem());
    }
  }

  private void skip(int position, String reason) {
    finish(
        new RoundRecord.Entry(
            position,
            new MoveResult(moves.get(position), MoveResult.Kind.SKIPPED, reason),
            null,
            null,
            List.of()));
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
      result.ifPresent(known -> land(entry.getKey(), move, known));
    }
  }

  private void land(int position, InFlightMove move, MoveResult result) {
    inFlight.remove(position);
    starter.ended(move, result);
    finish(move.entry().with(result, null));
    try {
      preconditions.checkResults(soFar());
    } catch (LbmException pileUp) {
      haltFor(pileUp);
    }
  }

  private void finish(RoundRecord.Entry entry) {
    results.put(entry.position(), entry.outcome());
    queue.finish(entry.position(), entry.outcome().kind() == MoveResult.Kind.DONE);
    try {
      journal.record(entry);
    } catch (LbmException e) {
      // The entry stays open, and the next round settles it.
      haltFor(e);
    }
  }

  private void haltFor(LbmException cause) {
    halt = halt.or(() -> Optional.of(cause));
  }

  private PlanResult soFar() {
    return new PlanResult(List.copyOf(results.values()), halt, OptionalLong.empty());
  }
}
