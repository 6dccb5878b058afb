package io.hdfslbm.daemon;

import com.google.common.collect.Comparators;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundSummary;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** When to try for the verdict on the last moves. The tries come less and less often. */
final class VerdictTimer {
  private final Clock clock;
  private Instant lastTried = Instant.EPOCH;
  private Instant lastMoved = Instant.EPOCH;

  VerdictTimer(Clock clock) {
    this.clock = clock;
  }

  boolean isDue(RoundSummary round) {
    Instant now = clock.instant();
    Duration sinceTheMoves = Duration.between(Comparators.max(round.start(), lastMoved), now);
    return !lastTried.plus(sinceTheMoves.dividedBy(3)).isAfter(now);
  }

  void tried() {
    lastTried = clock.instant();
  }

  void ran(PlanResult outcomes) {
    if (!outcomes.done().isEmpty()) {
      lastMoved = clock.instant();
    }
  }
}
