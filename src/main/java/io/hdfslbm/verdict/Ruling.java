package io.hdfslbm.verdict;

import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.journal.Waited;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.queue.Waiting;
import org.jspecify.annotations.Nullable;

/** A verdict, a sentence on it, and the figures behind it if there are any. */
record Ruling(Verdict verdict, String reason, @Nullable Waited waited) {
  /**
   * A round helped if it left at most this share of the wait. The model is wrong by less than the
   * rest.
   */
  private static final double HELPS = 0.75;

  /** It must also save this share of {@code --min-wait}, or no reader would notice. */
  private static final double NOTICED = 0.1;

  static final Ruling DECODING =
      new Ruling(
          Verdict.HURT,
          "Streams that stay open now decode the moved blocks, and so read several blocks for each that they want.",
          null);

  static Ruling unknown(String reason) {
    return new Ruling(Verdict.UNKNOWN, reason, null);
  }

  /** With {@code isFinal}, no more reads will be looked at, and so no clear change is no change. */
  static Ruling of(Effect effect, boolean isFinal, Settings settings) {
    Waited waited = effect.waited();
    double saved = waited.withoutMillis() - waited.withMillis();
    double least = (double) settings.get(Keys.MIN_WAIT).toMillis();
    double harmful = (double) PlanningInput.leastWait(settings).toMillis();
    String figures =
        Units.format(
            "The reads since then waited %s, and would have waited %s without it.",
            Waiting.millis(waited.withMillis()), Waiting.millis(waited.withoutMillis()));
    boolean isRead = effect.movedReads() >= Yardsticks.SOME_READS;
    if (isRead
        && waited.withMillis() <= HELPS * waited.withoutMillis()
        && saved > NOTICED * least) {
      return new Ruling(Verdict.HELPED, figures, waited);
    }
    if (isRead
        && Waiting.RELIEF * waited.withMillis() > waited.withoutMillis()
        && Math.min(-saved, effect.atTargetsMillis()) >= harmful) {
      return new Ruling(
          Verdict.HURT, figures + " The plan took a busy or slow target for a free one.", waited);
    }
    // In a pause of the heat, a round has had no chance to help yet.
    return isFinal || (isRead && waited.withoutMillis() >= least)
        ? new Ruling(Verdict.NO_CHANGE, figures, waited)
        : new Ruling(
            Verdict.UNKNOWN, figures + " The heat has ended, or has yet to come back.", waited);
  }
}
