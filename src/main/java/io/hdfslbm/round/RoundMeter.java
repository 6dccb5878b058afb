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
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.sampling.CounterSource;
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
  /** An older round has been measured by a later one, if there was anything to measure. */
  private static final int ROUNDS_SEARCHED = 10;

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
    return measureLast(rounds).map(measured -> measured.replacingItsOwn(rounds)).orElse(rounds);
  }

  /** Throws {@link LbmException} if the journal does not have it. */
  public RoundRecord round(long number) throws IOException {
    RoundRecord round = journal.round(number);
    return lastRounds(ROUNDS_SEARCHED).stream()
        .filter(each -> each.number() == number)
        .findAny()
        .orElse(round);
  }

  /** Writes the counters' verdict on the last round with moves into the journal. */
  LockedRound recordLast(LockedRound round) throws IOException {
    Optional<RoundRecord> measured = measureLast(round.history());
    return measured.isPresent() ? round.rewrite(measured.get()) : round;
  }

  /** Writes down what the last regular round gained on the reads since. */
  LockedRound reviewLast(LockedRound round, PlanningInput input) throws IOException {
    Optional<RoundRecord> reviewed =
        Streams.findLast(
                round.history().stream()
                    .filter(each -> each.intent().isRegular() && !each.effectiveMoves().isEmpty()))
            .flatMap(last -> input.review(last, context));
    return reviewed.isPresent() ? round.rewrite(reviewed.get()) : round;
  }

  /** For the holder of the lock. */
  void saveSample() {
    counters.save();
  }

  /**
   * The last round that moved blocks, unless it has been measured or too little has been counted
   * since.
   */
  private Optional<RoundRecord> measureLast(List<RoundRecord> rounds) {
    RoundRecord last = Iterables.getLast(AroundLastMoves.moving(rounds), null);
    if (last == null
        || last.end() == null
        || last.measured() != null
        || counters.known().samples().isEmpty()) {
      return Optional.empty();
    }
    Instant end = last.end().time();
    List<Sample> samples = counters.read().samples();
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
