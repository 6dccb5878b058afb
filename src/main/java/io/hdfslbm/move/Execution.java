package io.hdfslbm.move;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.Lock;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.move.Transfers.Transfer;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Limits;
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

  /** How long the moves under way get to land once the process has been told to stop. */
  private static final Duration GRACE = Duration.ofSeconds(20);

  /**
   * What the mover provides.
   *
   * @param cooling as of the start, so that our own marks do not hold back a group's second move
   * @param exempt groups that may move though an earlier round marked them
   */
  record Means(
      Lock lock,
      Brakes brakes,
      Limits limits,
      Set<Long> cooling,
      Set<Long> exempt,
      Transfers transfers,
      Journal.Writer journal) {}

  private final Job job;
  private final NameNode nameNode;
  private final Means means;
  private final List<PlannedMove> moves;
  private final Schedule schedule;

  private final Map<Integer, Flight> flights = new TreeMap<>();
  private final Map<Integer, Outcome> outcomes = new TreeMap<>();
  private final List<Move> done = new ArrayList<>();
  private final List<Move> unconfirmed = new ArrayList<>();
  private final List<Move> reverted = new ArrayList<>();
  private Optional<LbmException> halt = Optional.empty();
  private @Nullable NodeReport nodes;
  private Instant nodesTime = Instant.MIN;

  Execution(Job job, Means means, Plan plan) {
    this.job = job;
    this.nameNode = job.nameNode();
    this.means = means;
    this.moves = new ArrayList<>(plan.moves());
    this.schedule = new Schedule(plan.moves(), job.settings());
  }

  Outcomes run() {
    while (true) {
      for (OptionalInt next = schedule.next(); next.isPresent(); next = schedule.next()) {
        int position = next.getAsInt();
        startOrRefuse(position)
            .ifPresent(
                reason ->
                    finish(
                        position,
                        new Outcome(moves.get(position), Outcome.Kind.SKIPPED, reason),
                        null));
      }
      if (schedule.isOver()) {
        return new Outcomes(List.copyOf(outcomes.values()), halt);
      }
      Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
      pollFlights();
      if (job.stop().isOlderThan(GRACE)) {
        new TreeMap<>(flights)
            .forEach((position, flight) -> land(position, flight, flight.abandon()));
      }
      job.progress()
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
        job.stop().throwIfRequested();
        return start(position);
      } catch (IOException | RuntimeException e) {
        // Whatever went wrong, the moves under way must be seen through and reported.
        halt = Optional.of(nameNode.explain(e));
      }
    }
    return halt.map(cause -> "not started: " + cause.problem());
  }

  private Optional<String> start(int position) throws IOException {
    PlannedMove planned = moves.get(position);
    if (includesGroup(unconfirmed, planned.group())
        || includesGroup(flights.values().stream().map(Flight::move).toList(), planned.group())) {
      return Optional.of("an earlier move of this group may still be under way");
    }
    Recheck recheck = recheck(planned, freshNodes());
    if (!(recheck instanceof Recheck.Holds holds)) {
      return Optional.of(((Recheck.Stale) recheck).reason());
    }
    // With the file's id, the journal finds the block after a rename.
    moves.set(position, planned.ofFile(holds.move().departure().file().id()));
    nameNode.coolDown().mark(planned.group());
    try {
      return journalAndLaunch(position);
    } finally {
      if (!flights.containsKey(position)) {
        unmarkIfUntouched(planned.group());
      }
    }
  }

  private Optional<String> journalAndLaunch(int position) throws IOException {
    PlannedMove planned = moves.get(position);
    Instant now = job.clock().instant();
    means.journal.record(
        new RoundRecord.Entry(
            position, new Outcome(planned, Outcome.Kind.UNCONFIRMED, "the copy was started"), now));
    // A hung DataNode can hold that write up for minutes, so the move is judged once more.
    NodeReport report = freshNodes();
    Recheck recheck = recheck(planned, report);
    if (!(recheck instanceof Recheck.Holds holds)) {
      return Optional.of(((Recheck.Stale) recheck).reason());
    }
    job.stop().throwIfRequested();
    // Last, so that whoever takes the lock from here on finds the mark and the entry.
    means.lock.checkHeld();
    Optional<Transfer> transfer = means.transfers.start(holds.move(), holds.group(), report);
    if (transfer.isEmpty()) {
      return Optional.of(
          "the placement policy in "
              + DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY
              + " refuses the move");
    }
    Duration timeout = job.settings().get(Settings.MOVE_TIMEOUT);
    flights.put(
        position,
        new Flight(planned, holds.move(), transfer.get(), timeout, job.clock().instant()));
    return Optional.empty();
  }

  private Recheck recheck(PlannedMove planned, NodeReport report) throws IOException {
    return Recheck.of(
        planned, nameNode.files(), means.cooling, report.nodes(), rulesOn(report.nodes()));
  }

  private NodeReport freshNodes() throws IOException {
    Instant now = job.clock().instant();
    if (nodes == null || Duration.between(nodesTime, now).abs().compareTo(FRESH_ENOUGH) > 0) {
      means.brakes.checkCluster();
      means.lock.checkHeld();
      nodes = nameNode.nodes();
      nodesTime = now;
    }
    return nodes;
  }

  private Rules rulesOn(Nodes current) {
    Rules rules = new Rules(current, means.limits);
    done.forEach(rules::recordReported);
    unconfirmed.forEach(rules::recordUncertain);
    reverted.forEach(rules::recordUncertain);
    flights.values().forEach(flight -> rules.recordUncertain(flight.move()));
    return rules;
  }

  private void pollFlights() {
    // Each call to a NameNode that is down sits through all of Hadoop's retries, so one is enough.
    Exception silence = null;
    for (Map.Entry<Integer, Flight> entry : new TreeMap<>(flights).entrySet()) {
      Flight flight = entry.getValue();
      Optional<Outcome> outcome;
      try {
        Instant now = job.clock().instant();
        outcome = silence == null ? flight.poll(nameNode, now) : flight.unanswered(silence, now);
      } catch (IOException | RuntimeException e) {
        silence = e;
        outcome = flight.unanswered(e, job.clock().instant());
      }
      outcome.ifPresent(settled -> land(entry.getKey(), flight, settled));
    }
  }

  private void land(int position, Flight flight, Outcome outcome) {
    flights.remove(position);
    switch (outcome.kind()) {
      case DONE -> done.add(flight.move());
      case UNCONFIRMED -> unconfirmed.add(flight.move());
      case REVERTED -> reverted.add(flight.move());
      case NOT_COPIED, PINNED, SKIPPED -> {
        if (flight.mayRetry()) {
          unmarkIfUntouched(flight.move().group().id());
        }
      }
    }
    finish(position, outcome, flight.started());
    try {
      means.brakes.checkUnconfirmed(unconfirmed.size());
      means.brakes.checkFailed(new Outcomes(List.copyOf(outcomes.values()), halt).faults());
    } catch (LbmException pileUp) {
      halt = halt.or(() -> Optional.of(pileUp));
    }
  }

  private void unmarkIfUntouched(long group) {
    try {
      if (!includesGroup(done, group) && !means.exempt.contains(group)) {
        // Once the lock is lost, the mark may be that of its new holder.
        means.lock.checkHeld();
        nameNode.coolDown().unmark(group);
      }
    } catch (IOException | LbmException e) {
      job.progress()
          .warn(
              "block group "
                  + group
                  + " will cool down though it did not move: "
                  + LbmException.gist(e)
                  + ".");
    }
  }

  private void finish(int position, Outcome outcome, @Nullable Instant started) {
    outcomes.put(position, outcome);
    schedule.finish(position);
    try {
      means.journal.record(new RoundRecord.Entry(position, outcome, started));
    } catch (LbmException e) {
      // The entry stays open, and the next round settles it.
      halt = halt.or(() -> Optional.of(e));
    }
  }

  private static boolean includesGroup(List<Move> moves, long group) {
    return moves.stream().anyMatch(move -> move.group().id() == group);
  }
}
