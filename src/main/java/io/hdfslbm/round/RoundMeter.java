package io.hdfslbm.round;

import com.google.common.collect.Iterables;
import com.google.common.collect.Streams;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.Activity;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.state.StateStore.Lease;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Holds the journal's rounds against what followed them: the DataNodes' counters, and later reads.
 */
public final class RoundMeter {
  private final Journal journal;
  private final CounterSource counters;
  private final RunContext context;

  RoundMeter(Journal journal, CounterSource counters, RunContext context) {
    this.journal = journal;
    this.counters = counters;
    this.context = context;
  }

  /**
   * The last rounds, oldest first. The newest with moves is measured up to now, if the journal does
   * not have that yet.
   */
  public List<RoundRecord> lastRounds(int count) throws IOException {
    List<RoundRecord> rounds = journal.last(count);
    return measureLast(rounds).map(measured -> replacing(rounds, measured)).orElse(rounds);
  }

  /** Throws {@link LbmException} if the journal does not have it. */
  public RoundRecord round(long number) throws IOException {
    RoundRecord round = journal.round(number);
    return lastRounds(Integer.MAX_VALUE).stream()
        .filter(each -> each.number() == number)
        .findAny()
        .orElse(round);
  }

  /** Writes the counters' verdict on the last round with moves into the journal. */
  void recordLast(List<RoundRecord> history, Lease lock) throws IOException {
    Optional<RoundRecord> measured = measureLast(history);
    if (measured.isPresent()) {
      journal.rewrite(measured.get(), lock);
    }
  }

  /**
   * Writes down what the last regular round gained on the reads since, and returns the new history.
   */
  List<RoundRecord> reviewLast(List<RoundRecord> history, PlanningInput input, Lease lock)
      throws IOException {
    Optional<RoundRecord> reviewed =
        Streams.findLast(
                history.stream()
                    .filter(
                        round -> round.intent().isRegular() && !round.effectiveMoves().isEmpty()))
            .flatMap(last -> input.review(last, context));
    if (reviewed.isEmpty()) {
      return history;
    }
    journal.rewrite(reviewed.get(), lock);
    return replacing(history, reviewed.get());
  }

  private static List<RoundRecord> replacing(List<RoundRecord> rounds, RoundRecord changed) {
    return rounds.stream()
        .map(round -> round.number() == changed.number() ? changed : round)
        .toList();
  }

  /**
   * The last round that moved blocks, unless it has been measured or too little has been counted
   * since.
   */
  private Optional<RoundRecord> measureLast(List<RoundRecord> rounds) {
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
