package io.hdfslbm.verdict;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import com.google.common.collect.Range;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.CounterCheck;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.sampling.Plugins;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Gives the last moves their verdict, and halts further moves if they hurt. */
record VerdictGiver(ManagedCluster cluster, Plugins plugins, RunContext context) {
  private static final int FILES_NAMED = 10;

  /** Hourly rounds are within this. Over a longer time, anything can have changed the load. */
  private static final Duration LONGEST_FOR_BLAME = Duration.ofHours(2);

  /** The logs are asked for only if the counters are enough. */
  RoundJudge.Ruling judge(LastMoves moves, Counters counters, Optional<DemandSource> logs)
      throws IOException {
    CounterCheck check = counters.check();
    Duration least = context.periods().verdictSpan();
    Served before = moves.before(check.served(), context.periods());
    Served settled = moves.after(check.served(), moves.settling());
    boolean isSettled = settled.length().compareTo(least) >= 0;
    Served after = isSettled ? settled : moves.after(check.served(), Duration.ZERO);
    if (before.length().compareTo(least) < 0) {
      return RoundJudge.Ruling.unknown(
          "The DataNodes' counters do not cover enough time before it.");
    }
    if (after.length().compareTo(least) < 0) {
      return RoundJudge.Ruling.unknown(
          "The DataNodes' counters do not cover enough time after it yet.");
    }

    Map<String, HdfsFile> files = new HashMap<>();
    Set<String> holders = new HashSet<>();
    for (PlannedMove move : moves.moves()) {
      if (!files.containsKey(move.path())) {
        cluster.nameservice().fileOf(move).ifPresent(file -> files.put(move.path(), file));
      }
      Optional.ofNullable(files.get(move.path()))
          .flatMap(file -> file.group(move.group()))
          .ifPresent(group -> group.blocks().forEach(block -> holders.add(block.node())));
      holders.add(move.from());
    }
    Range<Instant> span =
        Range.closed(
            moves.start().minus(before.length()),
            moves.end().plus(moves.settling()).plus(after.length()));
    if (holders.stream()
        .map(check.restarts()::get)
        .anyMatch(time -> time != null && span.contains(time))) {
      return RoundJudge.Ruling.unknown("One of its DataNodes restarted at about the same time.");
    }
    Nodes nodes =
        NodeSpeeds.of(
            cluster.nameservice().nodes(), counters.speeds(), context.with(Progress.NONE));
    long seekBytes = context.get(Keys.SEEK_COST);
    Optional<Demand> demand =
        plugins.since(
            Instant.ofEpochMilli(
                before.intervals().stream().mapToLong(Interval::startMillis).min().orElseThrow()),
            holders,
            logs.isPresent() ? Optional.of(logs.get().get()) : Optional.empty());
    RoundJudge.Ruling ruling =
        new RoundJudge(
                before,
                after,
                new RoundJudge.Scope(
                    moves.moves().stream().map(PlannedMove::from).collect(Collectors.toSet()),
                    moves.moves().stream().map(PlannedMove::to).collect(Collectors.toSet()),
                    holders,
                    node -> nodes.find(node).map(NodeInfo::speed).orElse(1.0),
                    moves.moves().stream()
                        .flatMap(move -> nodes.find(move.from()).stream())
                        .anyMatch(NodeInfo::hasSeveralDisks)),
                demand.isPresent()
                    ? new ReadersAsked(
                            demand.get(),
                            cluster.nameservice().blockPool(),
                            List.copyOf(files.values()),
                            seekBytes)
                        .between(before, after, holders)
                    : RoundJudge.Asked.NOTHING,
                least.multipliedBy(3).dividedBy(4),
                seekBytes)
            .rule(moves.isOver(context.now()));
    if (ruling.verdict() == Verdict.HURT
        && Comparators.max(before.length(), after.length()).compareTo(LONGEST_FOR_BLAME) > 0) {
      return RoundJudge.Ruling.unknown(
          "The load rose, but the samples are too far apart to tell why.");
    }
    return isSettled || ruling.verdict() == Verdict.HELPED
        ? ruling
        : RoundJudge.Ruling.unknown("The clients may not have refreshed their streams yet.");
  }

  /** Only the holder of the lock may. */
  void give(LastMoves moves, MeasuredGain measured, StateStore.Lease lock) throws IOException {
    lock.checkHeld();
    RoundRecord last = moves.last();
    // First, so that a crash cannot leave the verdict without its halt. An undo is an admin's own
    // answer to a round, and is bound to bring the old load back.
    if (measured.verdict() == Verdict.HURT && last.intent().trigger() != Trigger.UNDO) {
      cluster
          .state()
          .halt(
              "Round " + last.number() + " hurt. " + measured.reason(),
              "Have the readers reopen the files that \"hdfs-lbm status\" lists. An undo would move the blocks again. If --clients-refresh is set, check that every client keeps that promise. Then run \"hdfs-lbm resume\".");
    }

    for (RoundRecord round : moves.rounds()) {
      cluster.journal().giveVerdict(round, measured);
      context
          .progress()
          .say(
              "The verdict on round "
                  + round.number()
                  + " is "
                  + measured.verdict()
                  + ". "
                  + measured.reason()
                  + (measured.verdict() == Verdict.HURT
                      ? " The files to reopen include "
                          + String.join(", ", Iterables.limit(round.movedFiles(), FILES_NAMED))
                          + "."
                      : ""));
    }
  }
}
