package io.hdfslbm.daemon;

import com.google.common.base.Suppliers;
import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.evidence.Relocation;
import io.hdfslbm.history.Culprits;
import io.hdfslbm.history.FolderUsers;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.queue.QueueModel;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.survey.ClusterSurvey;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;

/**
 * Watches the queues whatever the rounds do, for the metrics and the history. It goes by the
 * DataNodes alone, as {@code measure} does, and adds what each round finds out about the files.
 */
final class QueueRecorder implements ClusterSurvey.Listener {
  /** The DataNodes as they were last reported. */
  interface NodeSource {
    Nodes get() throws IOException;
  }

  private final CounterSource counters;
  private final NodeSource nodes;
  private final QueueHistory history;
  private final FolderUsers users;
  private final StatusTracker tracker;
  private final RunContext context;

  private volatile QueueModel ofLastRound = QueueModel.UNKNOWN;
  private Instant recordedUntil = Instant.EPOCH;
  private boolean hasFailed;

  QueueRecorder(
      CounterSource counters,
      NodeSource nodes,
      QueueHistory history,
      FolderUsers users,
      StatusTracker tracker,
      RunContext context) {
    this.counters = counters;
    this.nodes = nodes;
    this.history = history;
    this.users = users;
    this.tracker = tracker;
    this.context = context;
  }

  /**
   * One thread calls this after each sample. A trouble that lasts is told once, and stops no round.
   */
  void look() {
    try {
      judgeLatest();
      hasFailed = false;
    } catch (IOException | RuntimeException e) {
      if (!hasFailed && !context.stop().isRequested()) {
        context.progress().warn("the queues are not being recorded", e);
      }
      hasFailed = true;
    }
  }

  private void judgeLatest() throws IOException {
    Duration gap = context.periods().gapOfDaemon(context.get(Keys.WINDOW));
    Counters latest =
        counters
            .known()
            .latest(
                Periods.SAMPLES_OF_THE_QUEUES,
                context.now().minus(gap.multipliedBy(2 * Periods.SAMPLES_OF_THE_QUEUES)),
                gap.dividedBy(2));
    List<Interval> intervals = latest.check().served().intervals();
    Waiting waiting = Waiting.UNKNOWN;
    if (intervals.isEmpty()) {
      tracker.measured(waiting);
      return;
    }
    Instant start =
        Instant.ofEpochMilli(
            intervals.stream().mapToLong(Interval::startMillis).min().orElseThrow());
    Instant end =
        Instant.ofEpochMilli(intervals.stream().mapToLong(Interval::endMillis).max().orElseThrow());
    Duration span = Duration.between(start, end);
    try {
      PlanningInput input =
          PlanningInput.ofCounters(
              latest, counters.glanceAtBlockCounts(span), nodes.get(), context.with(Progress.NONE));
      waiting =
          input.with(input.queues().withMissesAsLongAsIn(ofLastRound)).waiting(context.settings());
    } finally {
      tracker.measured(waiting);
    }
    // Two records share a sweep of the nodes, which takes a while.
    if (start.plus(gap.dividedBy(2)).isAfter(recordedUntil)
        && span.compareTo(context.periods().verdictSpan()) >= 0
        && !waiting.nodes().isEmpty()
        && tracker.status().role().records()) {
      history.add(QueueRecord.of(start, end, waiting));
      recordedUntil = end;
    }
  }

  @Override
  public void lookedUp(PlanningInput input, List<Relocation> moves) {
    if (input.queues().isKnown()) {
      ofLastRound = input.queues();
    }
    Supplier<Culprits> culprits = Suppliers.memoize(() -> new Culprits(input, moves, users));
    try {
      history.complete(input.workload().window(), record -> culprits.get().addTo(record));
    } catch (IOException e) {
      context.progress().warn("the history of the queues lacks its tables and users", e);
    }
  }
}
