package io.hdfslbm.move;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.move.Outcome.Status;
import io.hdfslbm.move.Transfers.Transfer;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.jspecify.annotations.Nullable;

/**
 * One plan being carried out. The DataNodes copy in parallel, but every decision is made on the
 * calling thread.
 */
final class Execution {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

  /** A report on every DataNode is costly, and heartbeats refresh it only every few seconds. */
  private static final Duration FRESH_ENOUGH = Duration.ofSeconds(1);

  private final Mover.Context context;
  private final NameNode nameNode;
  private final Transfers transfers;
  private final List<PlannedMove> moves;
  private final Schedule schedule;

  /** As of the start, so that our own marks do not hold back a group's second move. */
  private final Set<Long> cooling;

  private final Map<Integer, Flight> flights = new TreeMap<>();
  private final Map<Integer, Outcome> outcomes = new TreeMap<>();
  private final List<Move> done = new ArrayList<>();
  private final List<Move> unconfirmed = new ArrayList<>();
  private Optional<LbmException> halt = Optional.empty();
  private @Nullable NodeReport nodes;
  private Instant nodesTime = Instant.MIN;

  Execution(Mover.Context context, Transfers transfers, Plan plan) throws IOException {
    this.context = context;
    this.nameNode = context.nameNode();
    this.transfers = transfers;
    this.moves = plan.moves();
    this.schedule = new Schedule(moves, context.settings());
    this.cooling = nameNode.coolDown().groups();
  }

  Outcomes run() {
    while (true) {
      for (OptionalInt next = schedule.next(); next.isPresent(); next = schedule.next()) {
        int position = next.getAsInt();
        startOrRefuse(position)
            .ifPresent(
                reason ->
                    finish(position, new Outcome(moves.get(position), Status.SKIPPED, reason)));
      }
      if (schedule.isOver()) {
        return new Outcomes(List.copyOf(outcomes.values()), halt);
      }
      Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
      pollFlights();
      context
          .progress()
          .tick(
              () ->
                  Units.format(
                      "%,d of %s settled, %d under way...",
                      outcomes.size(), Units.count(moves.size(), "move"), flights.size()));
    }
  }

  /** Returns the reason if the move was not started. */
  private Optional<String> startOrRefuse(int position) {
    if (halt.isEmpty()) {
      try {
        return start(position);
      } catch (IOException e) {
        halt = Optional.of(nameNode.explain(e));
      } catch (RuntimeException e) {
        // Whatever went wrong, the moves under way must be seen through and reported.
        halt = Optional.of(LbmException.from(e));
      }
    }
    return halt.map(cause -> "not started: " + cause.problem());
  }

  private Optional<String> start(int position) throws IOException {
    PlannedMove planned = moves.get(position);
    if (includesGroup(unconfirmed, planned.group())) {
      return Optional.of("an earlier move of this group may still be under way");
    }
    NodeReport report = freshNodes();
    Recheck recheck =
        Recheck.of(planned, nameNode.files(), cooling, report.nodes(), rulesOn(report.nodes()));
    if (!(recheck instanceof Recheck.Holds holds)) {
      return Optional.of(((Recheck.Stale) recheck).reason());
    }
    nameNode.coolDown().mark(planned.group());
    Optional<Transfer> transfer = transfers.start(holds.move(), holds.group(), report);
    if (transfer.isEmpty()) {
      unmarkIfUntouched(planned.group());
      return Optional.of(
          "the placement policy in "
              + DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY
              + " refuses the move");
    }
    Duration timeout = context.settings().get(Settings.MOVE_TIMEOUT);
    flights.put(
        position,
        new Flight(planned, holds.move(), transfer.get(), timeout, context.clock().instant()));
    return Optional.empty();
  }

  private NodeReport freshNodes() throws IOException {
    Instant now = context.clock().instant();
    if (nodes == null || Duration.between(nodesTime, now).abs().compareTo(FRESH_ENOUGH) > 0) {
      nameNode.checkSafeToMove();
      context.lock().checkHeld();
      nodes = nameNode.nodes();
      nodesTime = now;
    }
    return nodes;
  }

  private Rules rulesOn(Nodes current) {
    Rules rules = new Rules(current, context.limits());
    done.forEach(rules::recordReported);
    unconfirmed.forEach(rules::record);
    flights.values().forEach(flight -> rules.record(flight.move()));
    return rules;
  }

  private void pollFlights() {
    // Each call to a NameNode that is down sits through all of Hadoop's retries, so one is enough.
    Exception silence = null;
    for (Map.Entry<Integer, Flight> entry : new TreeMap<>(flights).entrySet()) {
      Flight flight = entry.getValue();
      Optional<Outcome> outcome;
      try {
        Instant now = context.clock().instant();
        outcome =
            silence == null ? flight.poll(nameNode.files(), now) : flight.unanswered(silence, now);
      } catch (IOException | RuntimeException e) {
        silence = e;
        outcome = flight.unanswered(e, context.clock().instant());
      }
      outcome.ifPresent(settled -> land(entry.getKey(), flight, settled));
    }
  }

  private void land(int position, Flight flight, Outcome outcome) {
    flights.remove(position);
    switch (outcome.status()) {
      case DONE -> done.add(flight.move());
      case UNCONFIRMED -> addUnconfirmed(flight.move());
      case FAILED, SKIPPED -> {
        if (flight.mayRetry()) {
          unmarkIfUntouched(flight.move().group().id());
        }
      }
    }
    finish(position, outcome);
  }

  private void addUnconfirmed(Move move) {
    unconfirmed.add(move);
    if (halt.isEmpty() && unconfirmed.size() >= context.settings().get(Settings.MAX_UNCONFIRMED)) {
      halt =
          Optional.of(
              new LbmException(
                  ExitCode.MOVES_FAILED,
                  Units.count(unconfirmed.size(), "move")
                      + " went unconfirmed, which is the limit of "
                      + Settings.MAX_UNCONFIRMED
                      + ".",
                  "After a restart or failover the NameNode keeps old copies until every DataNode has sent a block report. Run again later, or raise --move-timeout."));
    }
  }

  private void unmarkIfUntouched(long group) {
    try {
      if (!includesGroup(done, group)) {
        nameNode.coolDown().unmark(group);
      }
    } catch (IOException e) {
      context
          .progress()
          .warn(
              "block group "
                  + group
                  + " will cool down though it did not move: "
                  + LbmException.gist(e)
                  + ".");
    }
  }

  private void finish(int position, Outcome outcome) {
    outcomes.put(position, outcome);
    schedule.finish(position);
  }

  private static boolean includesGroup(List<Move> moves, long group) {
    return moves.stream().anyMatch(move -> move.group().id() == group);
  }
}
