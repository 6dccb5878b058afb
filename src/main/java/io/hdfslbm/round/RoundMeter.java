package io.hdfslbm.round;

import com.google.common.collect.Iterables;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.Activity;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.Served;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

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
    RoundRecord last = Iterables.getLast(AroundLastMoves.moving(rounds), null);
    if (last == null || last.end() == null || last.measured() != null || counters.isEmpty()) {
      return Optional.empty();
    }
    Instant end = last.end().time();
    List<Sample> samples = counters.samples();
    AroundLastMoves around = AroundLastMoves.of(rounds, Served.of(samples)).orElseThrow();
    Served lately =
        around.before().within(last.start().minus(context.get(Settings.WINDOW)), last.start());
    Optional<MeasuredGain.Level> levelBefore =
        levelOf(lately.intervals().isEmpty() ? around.before() : lately)
            .or(
                () ->
                    AroundLastMoves.moving(rounds).size() == 1
                        ? sinceStart(samples, end)
                        : Optional.empty());
    return levelOf(around.after())
        .flatMap(level -> levelBefore.map(first -> last.with(new MeasuredGain(first, level))));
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
