package io.hdfslbm.verdict;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.Streams;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Activity;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.layout.LayoutSource;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.MovePreconditions;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.DemandSource;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.sampling.CounterWatch;
import io.hdfslbm.sampling.Plugins;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Holds the journal's rounds against what followed them: the DataNodes' counters, and later reads.
 */
public final class RoundMeter {
  /** An older round has been measured by a later one, if there was anything to measure. */
  private static final int ROUNDS_SEARCHED = 10;

  /** A quick round, the regular one and its repair may follow each other at once. */
  private static final int MOST_UNJUDGED = 3;

  /** The last rounds with moves, each with what is known of it by now. */
  private record Measurement(List<RoundRecord> rounds) {
    boolean isClear() {
      return rounds.stream().anyMatch(round -> round.verdict() != Verdict.UNKNOWN);
    }

    List<RoundRecord> shownIn(List<RoundRecord> others) {
      return others.stream()
          .map(
              other ->
                  rounds.stream()
                      .filter(round -> round.number() == other.number())
                      .findAny()
                      .orElse(other))
          .toList();
    }
  }

  private final ManagedCluster cluster;
  private final Journal journal;
  private final CounterSource counters;
  private final CounterWatch watch;
  private final RoundJudge judge;
  private final VerdictGiver giver;
  private final RunContext context;

  public RoundMeter(ManagedCluster cluster, LayoutSource layouts, CounterSource counters) {
    this.cluster = cluster;
    this.counters = counters;
    journal = cluster.journal();
    context = cluster.context();
    watch = new CounterWatch(counters, context);
    judge = new RoundJudge(cluster.nameservice(), layouts, new Plugins(counters, context), context);
    giver = new VerdictGiver(cluster, context.progress());
  }

  /**
   * The last rounds and the newest with moves, oldest first. If that is among the last, it has the
   * figures and the verdict that the plugin suggests by now. Nothing is written.
   */
  public List<RoundRecord> lastRounds(int count) throws IOException {
    List<RoundRecord> rounds = journal.last(count);
    return journal.withLastMoves(
        measureLast(rounds, Optional.empty(), this::isOver)
            .map(RoundMeter::withoutBlame)
            .map(last -> last.shownIn(rounds))
            .orElse(rounds));
  }

  /** The same for the holder of the lock, who gives the verdict if that is clear. */
  public List<RoundRecord> judgeLast(int count, Optional<DemandSource> logs, StateStore.Lease lock)
      throws IOException {
    List<RoundRecord> rounds = journal.last(count);
    Optional<Measurement> last = measureLast(rounds, logs, this::isOver);
    if (last.isPresent()) {
      give(last.get(), lock);
    }
    return journal.withLastMoves(last.map(each -> each.shownIn(rounds)).orElse(rounds));
  }

  /** Whether more counters could still give this round a verdict. */
  public boolean awaitsVerdict(RoundSummary round) {
    return round.hasMoved()
        && round.verdict() == Verdict.UNKNOWN
        && round
            .start()
            .plus(promised().multipliedBy(2))
            .plus(LastMoves.patienceOf(context.settings()).multipliedBy(3))
            .isAfter(context.now());
  }

  /** Throws {@link LbmException} if the journal does not have it. */
  public RoundRecord round(long number) throws IOException {
    RoundRecord round = journal.round(number);
    return lastRounds(ROUNDS_SEARCHED).stream()
        .filter(each -> each.number() == number)
        .findAny()
        .orElse(round);
  }

  /** Journals what the counters show of the last moves, once more of them cannot change it. */
  public LockedRound recordLast(LockedRound round, Optional<DemandSource> logs) throws IOException {
    return record(round, logs, this::isOver);
  }

  /**
   * The same just before more moves, which end the measuring unless they come soon enough to share
   * it.
   */
  public LockedRound recordBeforeMoves(LockedRound round, Optional<DemandSource> logs)
      throws IOException {
    return record(round, logs, last -> !last.wouldShareWith(context.now(), context.periods()));
  }

  private LockedRound record(
      LockedRound round, Optional<DemandSource> logs, Predicate<LastMoves> hasEnded)
      throws IOException {
    Measurement last = measureLast(round.history(), logs, hasEnded).orElse(null);
    if (last == null
        || !(last.isClear()
            || LastMoves.withoutVerdict(round.history(), context).filter(hasEnded).isPresent())) {
      return round;
    }
    give(last, round.lock());
    LockedRound recorded = round;
    for (RoundRecord each : last.rounds()) {
      recorded = recorded.rewrite(each);
    }
    return recorded;
  }

  private void give(Measurement last, StateStore.Lease lock) throws IOException {
    for (RoundRecord round : last.rounds()) {
      if (round.verdict() != Verdict.UNKNOWN) {
        giver.give(round, requireNonNull(round.measured()), lock);
      }
    }
  }

  private boolean isOver(LastMoves moves) {
    return moves.isOver(context.now());
  }

  /** Only the holder of the lock, who then halts the moves, says that a round hurt. */
  private static Measurement withoutBlame(Measurement last) {
    return new Measurement(
        last.rounds().stream()
            .map(
                round -> {
                  MeasuredGain gain = requireNonNull(round.measured());
                  return gain.verdict() != Verdict.HURT
                      ? round
                      : round.with(
                          new MeasuredGain(
                              gain.before(),
                              gain.after(),
                              Verdict.UNKNOWN,
                              gain.reason() + " The next round, or the daemon, has the last word.",
                              gain.waited()));
                })
            .toList());
  }

  /**
   * Whether so many rounds have followed each other that the next should wait for their verdict.
   */
  public boolean isBehind(List<RoundRecord> history) {
    return !counters.known().samples().isEmpty()
        && LastMoves.withoutVerdict(history, context)
            .filter(last -> last.rounds().size() >= MOST_UNJUDGED)
            .filter(
                last ->
                    last.end()
                        .plus(last.settling())
                        .plus(
                            context
                                .periods()
                                .verdictSpan()
                                .multipliedBy(LastMoves.SPANS_OF_DECODING + 1))
                        .isAfter(context.now()))
            .isPresent();
  }

  /** Rounds that never pause would keep a broken promise from showing. */
  public Optional<LbmException> holdForVerdict(List<RoundRecord> history) {
    return context.get(Keys.CLIENTS_REFRESH).isPresent() && isBehind(history)
        ? Optional.of(
            new LbmException(
                Reason.VERDICT_PENDING,
                "The last rounds have no verdict yet.",
                "Moves go on within three minutes after the clients have had time to refresh their streams."))
        : Optional.empty();
  }

  /**
   * The counters from before a round show what its sources can serve, and what streams read. That
   * is worth a wait where nobody is waiting, or where a broken promise would do harm. Returns
   * whether it waited.
   */
  public boolean awaitCounters(MovePreconditions round) {
    if (context.get(Keys.CLIENTS_REFRESH).isEmpty()
        && (round.trigger() != Trigger.DAEMON
            || context.get(Keys.INTERVAL).compareTo(Duration.ofMinutes(1)) <= 0)) {
      return false;
    }
    Instant start = context.now();
    Duration span = context.periods().verdictSpan();
    return watch.await(start.minus(Duration.ofDays(1)), span, round.duringLongWork()).isPresent()
        && start.plus(context.periods().sampleGap().dividedBy(2)).isBefore(context.now());
  }

  private Duration promised() {
    return context.get(Keys.CLIENTS_REFRESH).orElse(Duration.ZERO);
  }

  /** Tells the brake of the restarts that the counters show. */
  public void noteRestarts() {
    counters.known().check().restarts().forEach(cluster.restarts()::note);
  }

  /** Unless that takes long, the sample is taken once the clients have refreshed their streams. */
  public void saveSampleAfterMoves() {
    Duration wait =
        Comparators.max(promised().plus(promised().dividedBy(2)), context.periods().sampleGap());
    if (!promised().isZero()
        && wait.compareTo(context.periods().verdictSpan()) <= 0
        && !counters.known().samples().isEmpty()) {
      Instant until = context.now().plus(wait);
      while (context.now().isBefore(until) && !context.stop().isRequested()) {
        context.sleep(Duration.ofMillis(250));
      }
    }
    counters.save();
  }

  /** Writes down what the last regular round gained on the reads since. */
  public LockedRound reviewLast(LockedRound round, PlanningInput input) throws IOException {
    Optional<RoundRecord> reviewed =
        Streams.findLast(
                round.history().stream()
                    .filter(each -> each.intent().isRegular() && !each.effectiveMoves().isEmpty()))
            .flatMap(last -> Reviews.add(last, input));
    return reviewed.isPresent() ? round.rewrite(reviewed.get()) : round;
  }

  /** For the holder of the lock. */
  public void saveSample() {
    counters.save();
  }

  /**
   * Empty if the last moves have their figures in the journal, or the counters show nothing of
   * them.
   */
  private Optional<Measurement> measureLast(
      List<RoundRecord> rounds, Optional<DemandSource> logs, Predicate<LastMoves> hasEnded) {
    LastMoves moves = LastMoves.withoutVerdict(rounds, context).orElse(null);
    if (moves == null || counters.known().samples().isEmpty()) {
      return Optional.empty();
    }
    Counters now = counters.read();
    Served all = now.check().served();
    Optional<MeasuredGain.Level> before =
        levelOf(moves.justBefore(all, context.periods()))
            .or(() -> sinceStart(now.samples(), moves.end()));
    Optional<MeasuredGain.Level> after = levelOf(moves.after(all, Duration.ZERO));
    if (before.isEmpty() || after.isEmpty()) {
      return Optional.empty();
    }
    try {
      List<Ruling> rulings = judge.judge(moves, now, logs, hasEnded.test(moves));
      return Optional.of(
          new Measurement(
              Streams.zip(
                      moves.rounds().stream(),
                      rulings.stream(),
                      (round, ruling) ->
                          round.with(
                              new MeasuredGain(
                                  before.get(),
                                  after.get(),
                                  ruling.verdict(),
                                  ruling.reason(),
                                  ruling.waited())))
                  .toList()));
    } catch (IOException | LbmException e) {
      context.progress().warn("round " + moves.last().number() + " has no verdict yet", e);
      return Optional.empty();
    }
  }

  /** A round may have only one sample before it. */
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
    Activity activity = Activity.of(served, context.get(Keys.SEEK_COST));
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
