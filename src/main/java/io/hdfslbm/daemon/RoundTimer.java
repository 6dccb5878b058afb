package io.hdfslbm.daemon;

import com.google.common.collect.Comparators;
import io.hdfslbm.config.Hours;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;

/** When the next round and the next profile are due. */
final class RoundTimer {
  /** After rounds in which moves failed, the wait grows to 2^3 intervals. */
  private static final int MOST_DOUBLINGS = 3;

  private final Duration interval;
  private final Duration firstRetry;
  private final Hours hours;
  private final boolean quickRounds;
  private final Clock clock;

  private Instant round;
  private Instant profile;
  private Duration retry;
  private Duration profileRetry;
  private int doublings;

  RoundTimer(Settings settings, Clock clock) {
    this.interval = settings.get(Keys.INTERVAL);
    this.firstRetry = Comparators.min(interval, settings.get(Keys.RETRY_DELAY));
    this.hours = settings.get(Keys.HOURS);
    this.quickRounds = settings.get(Keys.QUICK_ROUNDS);
    this.clock = clock;
    round = clock.instant();
    profile = round;
    profileRetry = firstRetry;
    retry = firstRetry;
  }

  /** Regular rounds that come this often are quick enough. */
  boolean hasQuickRounds() {
    return quickRounds && interval.compareTo(Duration.ofMinutes(1)) > 0;
  }

  Instant nextRound() {
    return round;
  }

  boolean roundIsDue() {
    return isDue(round);
  }

  boolean profileIsDue() {
    return isDue(profile);
  }

  /** For a daemon that has just got the lock. */
  void startOver() {
    round = clock.instant();
    retry = firstRetry;
    doublings = 0;
  }

  void roundRan(Instant start) {
    round = allowed(start.plus(interval));
    retry = firstRetry;
    doublings = 0;
  }

  /** Something passing stood in the way, so the next try comes soon, and then less often. */
  void heldBack() {
    ZonedDateTime now = ZonedDateTime.now(clock);
    if (hours.include(now)) {
      round = now.toInstant().plus(retry);
      retry = Comparators.min(interval, retry.multipliedBy(2));
    } else {
      round = hours.next(now);
      retry = firstRetry;
    }
  }

  /** More rounds would mean more failures, so the next comes late. */
  void movesFailed() {
    doublings = Math.min(MOST_DOUBLINGS, doublings + 1);
    round = allowed(clock.instant().plus(interval.multipliedBy(1L << doublings)));
  }

  void published(Instant start) {
    profile = start.plus(interval);
    profileRetry = firstRetry;
  }

  void notPublished() {
    profile = clock.instant().plus(profileRetry);
    profileRetry = Comparators.min(interval, profileRetry.multipliedBy(2));
  }

  private Instant allowed(Instant time) {
    return hours.next(time.atZone(clock.getZone()));
  }

  private boolean isDue(Instant time) {
    return !clock.instant().isBefore(time);
  }
}
