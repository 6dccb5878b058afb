package io.hdfslbm.daemon;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.hdfs.ThisProcess;
import io.hdfslbm.move.Job;
import io.hdfslbm.move.Outcome;
import io.hdfslbm.move.RoundRecord;
import io.hdfslbm.move.Trigger;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.plan.Proposal;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Rounds that are planned and reviewed as real ones are, but kept in memory and never made. */
final class DryRuns {
  private final Deque<RoundRecord> rounds = new ArrayDeque<>();

  Proposal run(Demand demand, Job job) throws IOException {
    Instant start = job.clock().instant();
    Cluster cluster = Survey.layoutOf(demand, job.nameNode(), new Watchful(job));
    Planner planner = Round.planner(job.journal().recent(), job);
    Proposal proposal = planner.plan(cluster, demand);
    // None has moved anything, so each can be reviewed whenever enough has been read since.
    List<RoundRecord> reviewed =
        rounds.stream()
            .map(
                round ->
                    Reviews.ofLast(
                            List.of(round), cluster, proposal.workload(), planner, job.progress())
                        .orElse(round))
            .toList();
    rounds.clear();
    rounds.addAll(reviewed);
    List<PlannedMove> moves = proposal.plan().moves();
    rounds.add(
        new RoundRecord(
            rounds.isEmpty() ? 1 : rounds.getLast().number() + 1,
            start,
            new RoundRecord.Intent(
                Trigger.DRY_RUN,
                ThisProcess.name(),
                0,
                moves.size(),
                proposal.objective().before(),
                proposal.reason()),
            IntStream.range(0, moves.size())
                .mapToObj(
                    i ->
                        new RoundRecord.Entry(
                            i,
                            new Outcome(moves.get(i), Outcome.Kind.SKIPPED, "this is a dry run"),
                            null))
                .toList(),
            new RoundRecord.End(job.clock().instant(), null),
            null));
    if (rounds.size() > DaemonStatus.ROUNDS) {
      rounds.removeFirst();
    }
    return proposal;
  }

  List<RoundRecord> last() {
    return List.copyOf(rounds);
  }
}
