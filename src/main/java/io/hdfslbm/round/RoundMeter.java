package io.hdfslbm.round;

import com.google.common.collect.Iterables;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.Activity;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.plan.PlannedMove;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds rounds against the DataNodes' counters, which the demand model had no hand in. */
record RoundMeter(CounterSource counters, RunContext context) {
  /**
   * The same rounds. The last that moved blocks is measured, unless it has been or too little has
   * been counted since.
   */
  List<RoundRecord> withLastMeasured(List<RoundRecord> rounds) {
    return measureLast(rounds)
        .map(
            measured ->
                rounds.stream()
                    .map(round -> round.number() == measured.number() ? measured : round)
                    .toList())
        .orElse(rounds);
  }

  /** That round alone, if it gained a measurement. */
  Optional<RoundRecord> measureLast(List<RoundRecord> rounds) {
    List<RoundRecord> moving =
        rounds.stream().filter(round -> !round.outcomes().done().isEmpty()).toList();
    RoundRecord last = Iterables.getLast(moving, null);
    if (last == null || last.end() == null || last.measured() != null) {
      return Optional.empty();
    }
    Instant end = last.end().time();
    List<Sample> samples = counters.samples();
    Served served = Served.of(samples);
    Duration window = context.get(Settings.WINDOW);
    Served before = served.within(Instant.EPOCH, last.start());
    Served lately = before.within(last.start().minus(window), last.start());
    Served after = after(last, served).within(end, context.now());
    if (moving.size() > 1) {
      RoundRecord earlier = moving.get(moving.size() - 2);
      lately = after(earlier, lately).within(earlier.start(), last.start());
    }
    Optional<MeasuredGain.Level> levelBefore =
        levelOf(lately.intervals().isEmpty() ? before : lately).or(() -> sinceStart(samples, end));
    return levelOf(after)
        .flatMap(level -> levelBefore.map(first -> last.with(new MeasuredGain(first, level))));
  }

  /** Without what the nodes that a round touched served until it ended, or sent in its moves. */
  static Served after(RoundRecord round, Served served) {
    List<PlannedMove> moves =
        round.outcomes().all().stream()
            .filter(MoveResult::mayHaveCopied)
            .map(MoveResult::move)
            .toList();
    return moves.isEmpty()
        ? served
        : served.after(
            round.end() == null ? round.start() : round.end().time(),
            moves.stream()
                .flatMap(move -> Stream.of(move.from(), move.to()))
                .collect(Collectors.toSet()),
            moves.stream()
                .collect(
                    Collectors.groupingBy(
                        PlannedMove::from, Collectors.summingLong(PlannedMove::bytes))));
  }

  /** The very first round has only one sample before it. */
  private Optional<MeasuredGain.Level> sinceStart(List<Sample> samples, Instant end) {
    Collection<Sample> first =
        samples.stream()
            .filter(sample -> sample.timeMillis() <= end.toEpochMilli())
            .collect(
                Collectors.toMap(
                    Sample::node,
                    sample -> sample,
                    (a, b) -> a.timeMillis() < b.timeMillis() ? a : b))
            .values();
    return levelOf(Served.sinceStart(first))
        .map(
            level ->
                new MeasuredGain.Level(
                    0, level.reads(), level.hottestOverMean(), level.millisPerRead()));
  }

  private Optional<MeasuredGain.Level> levelOf(Served served) {
    Activity activity = Activity.of(served, context.get(Settings.SEEK_COST));
    return activity.isIdle()
        ? Optional.empty()
        : Optional.of(
            new MeasuredGain.Level(
                Math.round(activity.nodes().get(0).seconds()),
                activity.reads(),
                activity.hottestOverMean(),
                activity.millisPerRead()));
  }
}
