package io.hdfslbm.round;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.CountedDemand;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.metrics.BlockCounts;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.sampling.CounterSource;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Completes the demand of the logs with the counts of every DataNode whose plugin answers. */
final class PluginDemand {
  private final CounterSource counters;
  private final RunContext context;

  private @Nullable Demand latest;
  private Instant latestAsked = Instant.MIN;

  PluginDemand(CounterSource counters, RunContext context) {
    this.counters = counters;
    this.context = context;
  }

  /** For a regular round. */
  Demand inWindow(Demand logs) {
    return add(logs, context.get(Settings.WINDOW), node -> true);
  }

  /** For a quick round. The daemon looks more often than the DataNodes should be asked. */
  Demand inLatest(Demand logs) {
    if (!counters.hasPlugins()) {
      return logs;
    }
    Instant now = context.now();
    if (latest == null
        || Duration.between(latestAsked, now).abs().compareTo(context.periods().sampleGap()) >= 0) {
      latest = add(logs, logs.window().length(), node -> true);
      latestAsked = now;
    }
    return latest;
  }

  /** For a verdict. The fewer the nodes and the shorter the time, the finer the counts. */
  Optional<Demand> since(Instant start, Set<String> nodes, Optional<Demand> logs) {
    if (!counters.hasPlugins()) {
      return logs;
    }
    Duration slot = context.get(Settings.SLOT);
    Demand none = Demand.ofNoLog(start, slot);
    return Optional.of(
        add(
            logs.orElse(none),
            Duration.between(start, context.now()).abs().plus(slot.multipliedBy(2)),
            nodes::contains));
  }

  private Demand add(Demand logs, Duration longest, Predicate<String> ofNode) {
    List<BlockCounts> counts = counters.blockCounts(longest, ofNode);
    if (counts.isEmpty()) {
      return logs;
    }
    // A node that was sampled only long ago has left the cluster.
    long recent = counts.get(0).to() - longest.toMillis();
    Set<String> uncounted =
        counters.known().samples().stream()
            .filter(sample -> sample.timeMillis() >= recent)
            .map(Sample::node)
            .filter(ofNode)
            .collect(Collectors.toCollection(HashSet::new));
    counts.forEach(each -> uncounted.remove(each.node()));
    return CountedDemand.of(logs, counts, longest, uncounted.isEmpty());
  }
}
