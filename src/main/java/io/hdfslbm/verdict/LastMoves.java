package io.hdfslbm.verdict;

import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.Served;
import io.hdfslbm.evidence.Relocation;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * The last round that moved blocks, together with those just before it. Rounds that follow each
 * other too closely for the counters to tell them apart are judged on the same reads.
 *
 * @param rounds oldest first
 * @param undisturbedSince when the moves before these ended
 */
public record LastMoves(List<RoundRecord> rounds, Instant undisturbedSince, Duration patience) {
  /** The disks are measured for this long before the moves. */
  private static final Duration BEFORE = Duration.ofMinutes(30);

  /**
   * The counters' own figures from before are of as short a time as these reads allow, since a hot
   * spot may be new.
   */
  private static final int READS_BEFORE = 5000;

  /**
   * Decoding is blamed once it has lasted for this many of the least spans, which a task's stream
   * seldom does.
   */
  static final int SPANS_OF_DECODING = 3;

  /** How long a round waits for its heat to come back: as long as its plan looked back. */
  static Duration patienceOf(Settings settings) {
    return Comparators.max(BEFORE, settings.get(Keys.WINDOW));
  }

  /**
   * Empty if the last round with moves has not ended, or has figures in the journal. Those stand.
   */
  static Optional<LastMoves> withoutVerdict(List<RoundRecord> history, RunContext context) {
    Periods periods = context.periods();
    Deque<RoundRecord> rounds = new ArrayDeque<>();
    Instant since = Instant.EPOCH;
    for (RoundRecord round : Lists.reverse(history)) {
      if (round.outcomes().done().isEmpty()) {
        continue;
      }
      if (round.end() == null
          || round.measured() != null
          || (!rounds.isEmpty() && !isCloseTo(round, rounds.getFirst().start(), periods))) {
        since = round.lastHeardOf();
        break;
      }
      rounds.addFirst(round);
    }
    return rounds.isEmpty()
        ? Optional.empty()
        : Optional.of(new LastMoves(List.copyOf(rounds), since, patienceOf(context.settings())));
  }

  /** The moves of every kind of round that may have made a copy since this time. */
  public static List<Relocation> relocations(List<RoundRecord> history, Instant since) {
    List<Relocation> moves = new ArrayList<>();
    for (RoundRecord round : history) {
      for (RoundRecord.Entry entry : round.entries()) {
        PlannedMove move = entry.outcome().move();
        Instant time = entry.started();
        if (time != null && time.isAfter(since) && entry.outcome().mayHaveCopied()) {
          moves.add(
              new Relocation(
                  move.group(),
                  move.index(),
                  move.from(),
                  move.to(),
                  move.bytes(),
                  time.toEpochMilli()));
        }
      }
    }
    return moves;
  }

  /** Whether a round that began at this time would be judged with them. */
  boolean wouldShareWith(Instant start, Periods periods) {
    return isCloseTo(last(), start, periods);
  }

  private static boolean isCloseTo(RoundRecord round, Instant nextStart, Periods periods) {
    return !settledAt(round)
        .plus(periods.verdictSpan().multipliedBy(SPANS_OF_DECODING))
        .plus(periods.sampleGap())
        .isBefore(nextStart);
  }

  RoundRecord last() {
    return rounds.get(rounds.size() - 1);
  }

  Instant start() {
    return rounds.get(0).start();
  }

  Instant end() {
    return last().lastHeardOf();
  }

  /** From the end of the moves until the clients have refreshed their streams. */
  Duration settling() {
    return Duration.between(
        end(), rounds.stream().map(LastMoves::settledAt).reduce(end(), Comparators::max));
  }

  /** Whether the counters since these moves are all that there will be. */
  boolean isOver(Instant now) {
    return end().plus(settling()).plus(patience).isBefore(now);
  }

  List<PlannedMove> moves() {
    return rounds.stream().flatMap(round -> round.outcomes().done().stream()).toList();
  }

  Instant earliest() {
    return start().minus(BEFORE);
  }

  Served before(Served all) {
    return all.within(undisturbedSince, start(), 0.25).endingAfter(earliest(), 1);
  }

  Served justBefore(Served all, Periods periods) {
    return before(all).last(periods.verdictSpan(), READS_BEFORE);
  }

  /**
   * From the end of the moves on, or from a time after it, in which next to nothing may lie before.
   */
  Served after(Served all, Duration settling) {
    Instant from = end().plus(settling);
    long until = from.plus(patience).toEpochMilli();
    return new Served(
            all
                .within(from, Instant.ofEpochMilli(Long.MAX_VALUE), settling.isZero() ? 0.25 : 0.05)
                .intervals()
                .stream()
                .filter(each -> each.startMillis() < until)
                .toList())
        .without(Relocation.copiesOf(relocations(rounds, Instant.EPOCH)));
  }

  private static Instant settledAt(RoundRecord round) {
    return Optional.ofNullable(round.end())
        .map(RoundRecord.End::refreshedBy)
        .orElse(round.lastHeardOf());
  }
}
