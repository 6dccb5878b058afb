package io.hdfslbm.daemon;

import com.google.common.base.Throwables;
import com.google.common.collect.Comparators;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Stop;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.hdfs.Kerberos;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.status.StatusBoard;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * Runs rounds on one nameservice until it is told to stop. The calling thread makes every decision.
 * Other threads follow the logs, sample the counters, judge the queues and post the status, so that
 * none of that waits for a round.
 */
public final class LbmDaemon {

  private final Configuration conf;
  private final RunContext context;
  private final Progress progress;
  private final Stop stop;
  private final Duration poll;
  private final FollowedLogs demand;
  private final StatusTracker tracker;
  private final AtomicReference<@Nullable Throwable> fatal = new AtomicReference<>();

  /**
   * Checks the settings and the logs, and starts nothing.
   *
   * @throws LbmException if they could never work
   */
  public LbmDaemon(Configuration conf, List<String> logs, RunContext context) {
    this.conf = conf;
    this.context = context;
    progress = context.progress();
    stop = context.stop();
    poll = Comparators.min(context.get(Keys.POLL_INTERVAL), context.get(Keys.INTERVAL));
    LogFinder finder = new LogFinder(conf);
    finder.checkAnyToFollow(logs);
    var unused = NodeSpeeds.given(context.settings());
    demand = new FollowedLogs(finder, logs, context);
    tracker =
        new StatusTracker(
            NameNodeClient.hdfsUri(conf).getAuthority(),
            demand::state,
            context.get(Keys.MAX_LOG_AGE),
            context.clock(),
            progress);
  }

  public StatusTracker tracker() {
    return tracker;
  }

  /**
   * Returns after the stop. It fails only if it is refused at the start, or cannot follow the logs.
   */
  public void run() throws IOException {
    Optional<NameNodeClient> connection = connect();
    if (connection.isPresent()) {
      try (NameNodeClient nameNode = connection.get();
          CounterSource counters = CounterSource.on(nameNode, context)) {
        serve(nameNode, counters);
      }
    }
    Throwable failure = fatal.get();
    if (failure != null) {
      Throwables.throwIfUnchecked(failure);
    }
    progress.say("Stopped.");
  }

  /** Fails if {@link #run} would be refused. It would wait for a NameNode that is down. */
  public void checkAccess() throws IOException {
    try {
      NameNodeClient.connect(conf, context.settings()).close();
    } catch (LbmException e) {
      throwIfLasting(e);
    }
  }

  private static void throwIfLasting(LbmException failure) {
    if (failure.reason() == Reason.BAD_INPUT || failure.reason() == Reason.NOT_PERMITTED) {
      throw failure;
    }
  }

  private Optional<NameNodeClient> connect() {
    for (Duration wait = poll; !stop.isRequested(); wait = backOff(wait)) {
      try {
        return Optional.of(NameNodeClient.connect(conf, context.settings()));
      } catch (LbmException e) {
        throwIfLasting(e);
        tracker.cutOff(e);
        stop.await(wait);
      }
    }
    return Optional.empty();
  }

  private void serve(NameNodeClient nameNode, CounterSource counters) {
    StateStore state = new StateFolder(nameNode.fs());
    demand.restore(state);
    StatusBoard board = new StatusBoard(state);
    ScheduledExecutorService background =
        Executors.newScheduledThreadPool(
            4,
            new ThreadFactoryBuilder().setDaemon(true).setNameFormat("hdfs-lbm-daemon-%d").build());
    try (Leadership leadership = new Leadership(state, context)) {
      repeat(background, poll, demand::poll);
      Duration gap = context.periods().gapOfDaemon(context.get(Keys.WINDOW));
      repeat(background, gap, counters::read);
      QueueRecorder queues =
          new QueueRecorder(
              counters,
              () -> nameNode.withPaths(nameNode.lastNodes()).nodes(),
              new QueueHistory(state, progress),
              demand.users(),
              tracker,
              context);
      // Apart, so that a NameNode which hangs keeps no sample from being taken.
      repeat(background, gap, queues::look);
      Rounds rounds = Rounds.on(nameNode, counters, context);
      rounds.survey().tell(queues);
      repeat(background, Duration.ofMillis(500), new StatusHeartbeat(board, tracker));
      loop(
          new RoundLoop(rounds, demand, leadership, tracker, () -> keepHouse(state, board)),
          nameNode);
      progress.say("Stopping...");
      background.shutdown();
      if (tracker.status().role().publishes()) {
        tryTo("save the checkpoint", () -> saveCheckpoint(state));
      }
    } finally {
      background.shutdown();
      tryTo("withdraw the status", board::withdraw);
    }
  }

  private void loop(RoundLoop rounds, NameNodeClient nameNode) {
    Duration wait = poll;
    while (!stop.isRequested()) {
      try {
        Kerberos.renew();
        Duration idle = rounds.step();
        wait = Comparators.min(poll, idle);
      } catch (IOException | RuntimeException e) {
        tracker.cutOff(nameNode.explain(e));
        wait = backOff(Comparators.max(poll, wait));
      }
      stop.await(wait);
    }
  }

  private Duration backOff(Duration wait) {
    return Comparators.min(
        wait.multipliedBy(2), Comparators.max(poll, context.get(Keys.RETRY_DELAY)));
  }

  /** At a stop, the checkpoint is saved last of all. */
  private void keepHouse(StateStore state, StatusBoard board) {
    if (!stop.isRequested()) {
      tryTo("save the checkpoint", () -> saveCheckpoint(state));
      tryTo("remove old statuses", () -> board.tidy(context.now()));
    }
  }

  private void saveCheckpoint(StateStore state) throws IOException {
    Optional<Checkpoint> checkpoint = demand.checkpoint();
    if (checkpoint.isPresent()) {
      state.replace(Checkpoint.NAME, checkpoint.get()::write);
    }
  }

  /** An executor would drop a task that throws, and leave the daemon blind without a word. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private void repeat(ScheduledExecutorService executor, Duration pause, Runnable task) {
    executor.scheduleWithFixedDelay(
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error e) {
            if (!stop.isRequested()) {
              fatal.set(e);
              stop.request();
            }
          }
        },
        0,
        pause.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  private interface Chore {
    void run() throws IOException;
  }

  private void tryTo(String what, Chore chore) {
    try {
      chore.run();
    } catch (IOException e) {
      progress.warn("could not " + what, e);
    }
  }
}
