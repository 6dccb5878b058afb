package io.hdfslbm.verdict;

import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.CounterCheck;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Served;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.layout.LayoutSource;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.sampling.Plugins;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Asks one question of each of the last rounds: how long would the reads that came after it have
 * waited on the old layout, and how long did they wait on the new one? docs/measuring.md gives the
 * method.
 */
record RoundJudge(
    Nameservice nameservice, LayoutSource layouts, Plugins plugins, RunContext context) {

  /** One for each round. The logs are asked for only if the counters are enough. */
  List<Ruling> judge(
      LastMoves moves, Counters counters, Optional<DemandSource> logs, boolean isFinal)
      throws IOException {
    CounterCheck check = counters.check();
    Duration least = context.periods().verdictSpan();
    Served settled = moves.after(check.served(), moves.settling());
    boolean isSettled = settled.length().compareTo(least) >= 0;
    Served served = isSettled ? settled : moves.after(check.served(), Duration.ZERO);
    if (served.length().compareTo(least) < 0) {
      return forEach(
          moves, Ruling.unknown("The DataNodes' counters do not cover enough time after it yet."));
    }
    Optional<Demand> demand =
        plugins.since(
            moves.earliest(), logs.isPresent() ? Optional.of(logs.get().get()) : Optional.empty());
    if (demand.isEmpty()) {
      return forEach(
          moves,
          Ruling.unknown(
              "That takes the audit log since then, which the daemon or the next \"run\" reads."));
    }
    Plan all = new Plan(null, moves.moves());
    // Without the logs it is a passing look, which must be quick.
    Cluster layout =
        logs.isPresent()
            ? layouts.layoutOf(
                demand.get().ofEveryone(), List.of(), Set.of(), context.stop()::throwIfRequested)
            : layouts.latestLayoutOf(demand.get(), Set.of(), true);
    Optional<Stretch> after = Stretch.of(served, layout, demand.get(), counters, context);
    if (after.isEmpty()) {
      return forEach(moves, Ruling.unknown("The logs show no reads after it."));
    }
    Optional<Stretch> before =
        Stretch.of(
            moves.before(check.served()),
            layout.withGroups(all.undoer(layout.nodes())),
            demand.get(),
            counters,
            context);
    Predicate<String> wasUp =
        node ->
            layout.nodes().find(node).filter(NodeInfo::isInService).isPresent()
                && !check.restarts().getOrDefault(node, Instant.MIN).isAfter(moves.earliest());
    Decoding decoding = new Decoding(before, after.get(), wasUp, move -> groupOf(move, layout));

    boolean hasLasted =
        isSettled
            && served.length().compareTo(least.multipliedBy(LastMoves.SPANS_OF_DECODING)) >= 0;
    List<Decoding.Sign> signs = new ArrayList<>();
    for (RoundRecord round : moves.rounds()) {
      signs.add(decoding.of(round.outcomes().done(), moves.moves()));
    }
    if (signs.contains(Decoding.Sign.CLEAR)
        ? !hasLasted
        : signs.contains(Decoding.Sign.POSSIBLE) && !isFinal) {
      return forEach(
          moves,
          Ruling.unknown("Streams seem to decode the moved blocks, but may yet close or refresh."));
    }
    return Streams.zip(
            signs.stream(),
            byWaiting(moves, before, after.get(), isFinal).stream(),
            (sign, ruling) -> sign == Decoding.Sign.CLEAR ? Ruling.DECODING : ruling)
        .toList();
  }

  /** Each round is credited with its own moves alone, on top of those before it. */
  private List<Ruling> byWaiting(
      LastMoves moves, Optional<Stretch> before, Stretch after, boolean isFinal) {
    if (!after.isTimed()) {
      return forEach(moves, Ruling.unknown("Too few reads were timed after it."));
    }
    Deque<Effect> effects = new ArrayDeque<>();
    PlanningInput with = after.input();
    for (RoundRecord round : Lists.reverse(moves.rounds())) {
      List<PlannedMove> own = round.outcomes().done();
      PlanningInput without =
          with.with(new Plan(null, own).undoneIn(with.workload(), with.nodes()));
      effects.addFirst(
          Effect.of(own, without, with, before.filter(Stretch::isTimed).map(Stretch::input)));
      with = without;
    }
    // They get their verdicts together.
    boolean isOver =
        isFinal
            || effects.stream()
                .anyMatch(
                    effect ->
                        Ruling.of(effect, false, context.settings()).verdict() != Verdict.UNKNOWN);
    return effects.stream().map(effect -> Ruling.of(effect, isOver, context.settings())).toList();
  }

  private Optional<BlockGroup> groupOf(PlannedMove move, Cluster layout) throws IOException {
    Optional<HdfsFile> known = layout.file(move.path());
    return (known.isPresent() ? known : nameservice.fileOf(move))
        .flatMap(file -> file.group(move.group()));
  }

  private static List<Ruling> forEach(LastMoves moves, Ruling ruling) {
    return Collections.nCopies(moves.rounds().size(), ruling);
  }
}
