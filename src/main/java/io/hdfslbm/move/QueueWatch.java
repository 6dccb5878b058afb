package io.hdfslbm.move;

import com.google.common.base.Strings;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Comparators;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import com.google.common.math.Quantiles;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.queue.QueueLaw;
import io.hdfslbm.sampling.CounterSource;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Follows the queues at both ends of a plan's moves while the moves are made, by the DataNodes'
 * counters.
 */
final class QueueWatch {
  /**
   * The daemon samples this often anyway. A round's first samples are closer, since it may be
   * short.
   */
  private static final Duration LONGEST_GAP = Duration.ofMinutes(1);

  /**
   * A queue has gone once its disk is no busier than one that the default {@code --min-wait} leaves
   * alone.
   */
  private static final double CALM = 1.0 / 3;

  /**
   * It must also be this share of its greatest length, or a lower {@code --min-wait} would have no
   * effect.
   */
  private static final double OF_PEAK = 0.1;

  private final CounterSource counters;
  private final Nodes nodes;
  private final RunContext context;
  private final Instant start;

  /** The disks that blocks are to leave, by their node. */
  private final SetMultimap<String, String> sources = HashMultimap.create();

  /** Our own copies, which their sources count as time spent on reads. */
  private final ListMultimap<String, Interval> copies = ArrayListMultimap.create();

  private ListMultimap<String, Interval> intervals = ImmutableListMultimap.of();
  private final Map<String, Double> atSources = new HashMap<>();
  private final Map<String, Double> atMeanDisks = new HashMap<>();
  private Instant nextSample;

  QueueWatch(List<PlannedMove> moves, Nodes nodes, CounterSource counters, RunContext context) {
    this.counters = counters;
    this.nodes = nodes;
    this.context = context;
    start = context.now();
    nextSample = start.plus(context.periods().sampleGap());
    moves.forEach(move -> sources.put(move.from(), Strings.nullToEmpty(move.fromVolume())));
    learn(counters.known());
  }

  /** Takes a sample if one is due, and returns whether it did. */
  boolean update() {
    if (context.now().isBefore(nextSample)) {
      return false;
    }
    learn(counters.read());
    Duration gap =
        Comparators.min(LONGEST_GAP, Duration.between(start, context.now()).dividedBy(4));
    nextSample = context.now().plus(Comparators.max(gap, context.periods().sampleGap()));
    return true;
  }

  void copied(PlannedMove move, Duration took) {
    long now = context.clock().millis();
    copies.put(move.from(), new Interval(move.from(), now, now, 0, 0, (double) took.toMillis()));
  }

  /**
   * How busy readers keep the disks that this node's blocks are to leave. It is 0 if that is not
   * known.
   */
  double atSource(String node) {
    return atSources.getOrDefault(node, 0.0);
  }

  /** The same for the disk that a target would pick. */
  double atTarget(String node) {
    return atMeanDisks.getOrDefault(node, 0.0);
  }

  /** The sources whose queue has gone, for longer than it ever paused in the window. */
  Set<String> relieved() {
    return sources.keySet().stream().filter(this::hasGone).collect(Collectors.toSet());
  }

  private boolean hasGone(String node) {
    List<Interval> own = intervals.get(node);
    double usual = usualInFlight();
    double[] inFlight = own.stream().mapToDouble(each -> inFlightAtSources(each, usual)).toArray();
    double peak = Arrays.stream(inFlight).max().orElse(0);
    long longestLull = -1;
    long calmMillis = 0;
    for (int i = 0; i < inFlight.length; i++) {
      if (inFlight[i] <= OF_PEAK * peak && QueueLaw.utilisation(inFlight[i]) <= CALM) {
        calmMillis += own.get(i).millis();
      } else {
        // The calm before the first queue was no lull.
        longestLull = longestLull < 0 ? 0 : Math.max(longestLull, calmMillis);
        calmMillis = 0;
      }
    }
    return longestLull >= 0
        && calmMillis > longestLull + context.periods().verdictSpan().toMillis();
  }

  private void learn(Counters all) {
    long since = start.minus(context.get(Keys.WINDOW)).toEpochMilli();
    intervals =
        Multimaps.index(
            all.check().served().intervals().stream()
                .filter(each -> each.isTimed() && each.endMillis() > since)
                .toList(),
            Interval::node);
    double usual = usualInFlight();
    for (Interval each : latest()) {
      atMeanDisks.put(each.node(), QueueLaw.utilisation(inFlight(each) / disksOf(each.node())));
      atSources.put(each.node(), QueueLaw.utilisation(inFlightAtSources(each, usual)));
    }
  }

  private List<Interval> latest() {
    return intervals.asMap().values().stream().map(Iterables::getLast).toList();
  }

  /** The reads in flight at a disk of the median node. */
  private double usualInFlight() {
    double[] all =
        latest().stream().mapToDouble(each -> inFlight(each) / disksOf(each.node())).toArray();
    return all.length == 0 ? 0 : Quantiles.median().computeInPlace(all);
  }

  /**
   * The counters are the node's. What it has beyond the usual is at the disks that the plan
   * relieves.
   */
  private double inFlightAtSources(Interval interval, double usual) {
    int disks = disksOf(interval.node());
    Set<String> own = sources.get(interval.node());
    int relieved = own.isEmpty() || own.contains("") ? disks : Math.min(disks, own.size());
    double all = inFlight(interval);
    return Math.max(all / disks, (all - usual * (disks - relieved)) / relieved);
  }

  private double inFlight(Interval interval) {
    double ours =
        copies.get(interval.node()).stream()
            .filter(
                copy ->
                    copy.endMillis() > interval.startMillis()
                        && copy.endMillis() <= interval.endMillis())
            .mapToDouble(Interval::readMillis)
            .sum();
    return Math.max(0, interval.readMillis() - ours) / (double) interval.millis();
  }

  private int disksOf(String node) {
    return Math.max(1, nodes.find(node).map(each -> each.volumes().size()).orElse(0));
  }
}
