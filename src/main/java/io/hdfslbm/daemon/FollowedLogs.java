package io.hdfslbm.daemon;

import com.google.common.collect.Comparators;
import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Stop;
import io.hdfslbm.Units;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.audit.follow.LogFollower;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Advice;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.history.FolderUsers;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.state.StateStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The reads of the last window, kept up to date from the logs. Any thread may call it. */
final class FollowedLogs implements LogFeed {
  /** A longer catch-up is abandoned when the process stops, and the last checkpoint stands. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  private static final Duration PATIENCE = Duration.ofSeconds(15);

  /** Older reads are no reason for a quick round. */
  private static final Duration MOST_LAG = Duration.ofMinutes(1);

  private final ReentrantLock lock = new ReentrantLock(true);
  private final CountDownLatch polled = new CountDownLatch(1);
  private final Settings settings;
  private final Clock clock;
  private final Progress progress;
  private final Stop stop;
  private final String basis;
  private final int latestSlots;
  private final LogFollower follower;
  private final ReadHistory history;
  private final FolderUsers users;

  private volatile LogState state = LogState.UNREAD;
  private volatile Renames renames = Renames.NONE;

  /** Whether the history holds exactly the events that the follower has passed. */
  private boolean inStep = true;

  /** A warning that lasts is given once. */
  private List<String> warned = List.of();

  FollowedLogs(LogFinder finder, List<String> patterns, RunContext context) {
    settings = context.settings();
    clock = context.clock();
    progress = context.progress();
    stop = context.stop();
    latestSlots = HeatWatch.slots(context.periods().quickSpan(), settings.get(Keys.SLOT));
    follower =
        new LogFollower(
            finder, patterns, LogClock.from(settings), settings.get(Keys.WINDOW), clock, progress);
    history = ReadHistory.ofWindow(settings);
    users = new FolderUsers(settings.get(Keys.WINDOW));
    history.onCounted(users::add);
    follower.reachBackTo(oldestStream());
    basis =
        Stream.of(
                    Keys.SLOT,
                    Keys.WINDOW,
                    Keys.LOG_TIME_ZONE,
                    Keys.LOG_DATE_ORDER,
                    Keys.INCLUDE_USER,
                    Keys.EXCLUDE_USER)
                .map(setting -> setting.name() + "=" + settings.get(setting))
                .collect(Collectors.joining(" ", "", " audit-log=" + new TreeSet<>(patterns)))
            + settings.get(Keys.CLIENTS_REFRESH).map(time -> " clients-refresh=" + time).orElse("");
  }

  /** Takes up the checkpoint, if there is a fitting one. Call before the first {@link #poll}. */
  void restore(StateStore folder) {
    try {
      resume(
          Checkpoint.read(StateStore.pathOf(Checkpoint.NAME), () -> folder.open(Checkpoint.NAME)));
    } catch (FileNotFoundException firstStart) {
      // The logs are read from as far back as the window.
    } catch (IOException | LbmException e) {
      progress.warn("the logs are read afresh, because the checkpoint is of no use", e);
    }
  }

  /** Its renames count under any settings, and for much longer than its reads. */
  void resume(Checkpoint checkpoint) {
    Instant newest = checkpoint.newestEvent();
    Renames saved = checkpoint.demand().renames();
    boolean hasRenames = saved.heardUntil() > 0;
    boolean hasReads =
        checkpoint.basis().equals(basis)
            && newest.plus(settings.get(Keys.WINDOW)).isAfter(clock.instant());
    // With both, the bookmarks say what is new. Otherwise the logs are read again, and the time
    // does.
    long knownUntil = hasRenames && hasReads ? Long.MIN_VALUE : newest.toEpochMilli();
    if (hasRenames) {
      history.restore(saved, knownUntil);
      follower.reachBackTo(Comparators.max(newest, oldestStream()));
    }
    if (hasReads) {
      history.restore(checkpoint.demand(), knownUntil);
      follower.resume(hasRenames ? checkpoint.bookmarks() : List.of(), newest);
      state = follower.state();
      progress.say("Took up the checkpoint of " + Units.time(newest) + ".");
    } else if (!checkpoint.basis().equals(basis)) {
      progress.say(
          "The logs are read afresh, because the checkpoint was made with "
              + checkpoint.basis()
              + ".");
    }
  }

  private Instant oldestStream() {
    return clock.instant().minus(settings.get(Keys.MAX_STREAM_AGE));
  }

  /** Empty if there is nothing to save, or a poll is taking long. */
  Optional<Checkpoint> checkpoint() {
    if (!Uninterruptibles.tryLockUninterruptibly(lock, GRACE.multipliedBy(2))) {
      return Optional.empty();
    }
    try {
      return Optional.ofNullable(inStep ? state.newestEvent() : null)
          .map(newest -> new Checkpoint(basis, newest, follower.bookmarks(), history.lastWindow()));
    } finally {
      lock.unlock();
    }
  }

  /**
   * Reads on in the logs. This alone blocks on a hung mount.
   *
   * @throws CancellationException if the process is stopping, or an earlier call failed half-way
   */
  void poll() {
    lock.lock();
    try {
      // A poll that began now could be cut short, and cost the last checkpoint.
      if (!inStep || stop.isRequested()) {
        throw new CancellationException();
      }
      inStep = false;
      follower.poll(
          event -> {
            if (stop.isOlderThan(GRACE)) {
              throw new CancellationException();
            }
            history.accept(event);
          });
      state = follower.state();
      renames = history.renames();
      inStep = true;
      polled.countDown();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public Demand current(BooleanSupplier hasPlugins) {
    if (!Uninterruptibles.awaitUninterruptibly(polled, PATIENCE)
        || !Uninterruptibles.tryLockUninterruptibly(lock, PATIENCE)) {
      throw new LbmException(
          Reason.LOGS_LOADING,
          "The logs are still being read.",
          "That is usual after a start. If it lasts, check that their file system answers.");
    }
    Demand demand;
    try {
      state.checkCurrent(clock.instant(), settings.get(Keys.MAX_LOG_AGE));
      demand = history.lastWindow();
      List<String> warnings = history.warnings();
      warnings.stream().filter(warning -> !warned.contains(warning)).forEach(progress::warn);
      warned = warnings;
    } finally {
      lock.unlock();
    }
    if (demand.files().isEmpty() && demand.traffic().isEmpty() && !hasPlugins.getAsBoolean()) {
      throw LogState.unknown(
          "the audit log has no read that counts in the last "
              + Units.duration(settings.get(Keys.WINDOW)),
          "Unless the cluster is idle, check that the active NameNode's log is followed, and that \"open\" is not in dfs.namenode.audit.log.debug.cmdlist. "
              + Advice.IF_STREAMS_STAY_OPEN);
    }
    return demand;
  }

  @Override
  public Optional<Demand> latest() {
    Instant newest = state.newestEvent();
    if (newest == null
        || Duration.between(newest, clock.instant()).abs().compareTo(MOST_LAG) > 0
        || !Uninterruptibles.tryLockUninterruptibly(lock, GRACE)) {
      return Optional.empty();
    }
    try {
      return Optional.of(history.latest(latestSlots, HeatWatch.MOST_FILES));
    } finally {
      lock.unlock();
    }
  }

  @Override
  public Renames renames() {
    return renames;
  }

  /** Never waits for a poll. */
  LogState state() {
    return state;
  }

  FolderUsers users() {
    return users;
  }
}
