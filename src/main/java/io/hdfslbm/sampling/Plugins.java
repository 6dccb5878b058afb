package io.hdfslbm.sampling;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.evidence.PluginCounts;
import io.hdfslbm.reads.Demand;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Completes the demand of the logs with the counts of every DataNode whose plugin answers. */
public final class Plugins {
  private final CounterSource counters;
  private final RunContext context;

  private @Nullable Demand latest;
  private Instant latestAsked = Instant.MIN;

  public Plugins(CounterSource counters, RunContext context) {
    this.counters = counters;
    this.context = context;
  }

  /** For a regular round. */
  public Demand inWindow(Demand logs) {
    return add(logs, context.get(Keys.WINDOW));
  }

  /** For a quick round. The daemon looks more often than the DataNodes should be asked. */
  public Demand inLatest(Demand logs) {
    if (!counters.hasPlugins()) {
      return logs;
    }
    Instant now = context.now();
    if (latest == null
        || Duration.between(latestAsked, now).abs().compareTo(context.periods().sampleGap()) >= 0) {
      latest = add(logs, logs.window().length());
      latestAsked = now;
    }
    return latest;
  }

  /** For a verdict. The shorter the time, the finer the counts. */
  public Optional<Demand> since(Instant start, Optional<Demand> logs) {
    if (!counters.hasPlugins()) {
      return logs;
    }
    Duration slot = context.get(Keys.SLOT);
    Demand none = Demand.ofNoLog(start, slot);
    return Optional.of(
        add(
            logs.orElse(none),
            Duration.between(start, context.now()).abs().plus(slot.multipliedBy(2))));
  }

  private Demand add(Demand logs, Duration longest) {
    List<BlockCounts> counts = counters.blockCounts(longest);
    if (counts.isEmpty()) {
      return logs;
    }
    // A node that was sampled only long ago has left the cluster.
    long recent = counts.get(0).to() - longest.toMillis();
    Set<String> uncounted =
        counters.known().samples().stream()
            .filter(sample -> sample.timeMillis() >= recent)
            .map(Sample::node)
            .collect(Collectors.toCollection(HashSet::new));
    counts.forEach(each -> uncounted.remove(each.node()));
    return PluginCounts.of(logs, counts, longest, uncounted.isEmpty());
  }
}
