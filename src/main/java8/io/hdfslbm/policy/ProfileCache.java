package io.hdfslbm.policy;

import io.hdfslbm.policy.ProfileState.Kind;
import io.hdfslbm.profile.ProfileKeys;
import java.time.Clock;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The profile in hand. Asking for it never waits: if it is due for a refresh, that starts on a
 * thread that ends with it. Hadoop never closes a policy, so there must be no lasting thread.
 */
final class ProfileCache {
  private static final Logger LOG = LoggerFactory.getLogger(LbmStripedBlockPlacementPolicy.class);

  private final UnaryOperator<ProfileState> loader;
  private final long refreshMillis;
  private final long maxAgeMillis;
  private final Clock clock;
  private final Executor background;
  private final AtomicBoolean refreshing = new AtomicBoolean();
  private volatile ProfileState state = ProfileState.NOT_LOADED;
  private volatile long checkedMillis = Long.MIN_VALUE / 2;

  /** Only the one refresh that is under way touches this. */
  private Kind logged = Kind.NOT_LOADED;

  ProfileCache(
      UnaryOperator<ProfileState> loader,
      long refreshMillis,
      long maxAgeMillis,
      Clock clock,
      Executor background) {
    this.loader = loader;
    this.refreshMillis = refreshMillis;
    this.maxAgeMillis = maxAgeMillis;
    this.clock = clock;
    this.background = background;
  }

  static ProfileCache of(Configuration conf) {
    return of(
        conf,
        task -> {
          Thread thread = new Thread(task, "hdfs-lbm-profile");
          thread.setDaemon(true);
          thread.start();
        });
  }

  static ProfileCache of(Configuration conf, Executor background) {
    return new ProfileCache(
        new ProfileLoader(conf),
        millis(conf, ProfileKeys.REFRESH, ProfileKeys.REFRESH_DEFAULT),
        millis(conf, ProfileKeys.MAX_AGE, ProfileKeys.MAX_AGE_DEFAULT),
        Clock.systemUTC(),
        background);
  }

  /** Null if placement must do without. */
  @Nullable Forecast forecast() {
    if (Math.abs(clock.millis() - checkedMillis) >= refreshMillis
        && refreshing.compareAndSet(false, true)) {
      try {
        background.execute(this::refresh);
      } catch (OutOfMemoryError noThreadToBeHad) {
        endRefresh();
      }
    }
    ProfileState now = state;
    return kindOf(now) == Kind.USABLE ? now.forecast : null;
  }

  Kind kind() {
    return kindOf(state);
  }

  /** Negative if no file has been read. */
  long ageMillis() {
    long modified = state.modifiedMillis;
    return modified < 0 ? -1 : Math.max(0, clock.millis() - modified);
  }

  private Kind kindOf(ProfileState some) {
    return some.kind == Kind.USABLE && clock.millis() - some.modifiedMillis > maxAgeMillis
        ? Kind.OLD
        : some.kind;
  }

  private void refresh() {
    try {
      state = loader.apply(state);
    } catch (RuntimeException | LinkageError e) {
      state = ProfileState.without(Kind.UNREADABLE, e.toString());
    } finally {
      logChange();
      endRefresh();
    }
  }

  private void endRefresh() {
    checkedMillis = clock.millis();
    refreshing.set(false);
  }

  private void logChange() {
    Kind kind = kind();
    if (kind == Kind.USABLE && logged != kind) {
      LOG.info("Placing with the load profile {}: {}", loader, state.detail);
    } else if (logged != kind) {
      String detail =
          kind == Kind.OLD
              ? "it is older than " + ProfileKeys.PREFIX + ProfileKeys.MAX_AGE
              : state.detail;
      LOG.warn("Placing without the load profile {} ({}): {}", loader, kind, detail);
    }
    logged = kind;
  }

  private static long millis(Configuration conf, String name, String usual) {
    String key = ProfileKeys.PREFIX + name;
    try {
      return conf.getTimeDuration(key, usual, TimeUnit.SECONDS, TimeUnit.MILLISECONDS);
    } catch (NumberFormatException e) {
      LOG.warn("{} is not a time such as {}, which is used instead", key, usual);
      return conf.getTimeDurationHelper(key, usual, TimeUnit.MILLISECONDS);
    }
  }
}
