package io.hdfslbm.sampling;

import com.google.common.collect.Comparators;
import io.hdfslbm.AbortCheck;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Waits for the samples that a decision needs. */
public record CounterWatch(CounterSource counters, RunContext context) {
  /** Long enough for two samples of a page that is cached for a minute. */
  private static final int MOST_GAPS = 14;

  /**
   * Samples until the counters cover this long since that time, or until it gives up.
   *
   * @return empty at once if the DataNodes are not being sampled, or none answers
   */
  public Optional<Served> await(Instant since, Duration length, AbortCheck abort) {
    Duration gap = context.periods().sampleGap();
    Instant deadline = context.now().plus(gap.multipliedBy(MOST_GAPS));
    while (true) {
      Counters known = counters.read();
      long newest = known.samples().stream().mapToLong(Sample::timeMillis).max().orElse(0);
      if (known.file().isPresent()
          || newest < context.now().minus(gap.multipliedBy(4)).toEpochMilli()) {
        return Optional.empty();
      }
      Served served =
          known.check().served().within(since, Instant.ofEpochMilli(Long.MAX_VALUE), 0.25);
      Set<String> sampled =
          known.samples().stream()
              .filter(each -> each.timeMillis() >= newest - gap.toMillis())
              .map(Sample::node)
              .collect(Collectors.toSet());
      if ((served.length().compareTo(length) >= 0 && 2 * served.byNode().size() > sampled.size())
          || context.now().isAfter(deadline)) {
        return Optional.of(served);
      }
      context.progress().tick(() -> "Sampling the DataNodes' counters...");
      Instant next =
          Comparators.max(
              Instant.ofEpochMilli(newest).plus(gap), context.now().plus(gap.dividedBy(10)));
      pauseUntil(Comparators.min(next, context.now().plus(gap)), abort);
    }
  }

  void pauseUntil(Instant time, AbortCheck abort) {
    while (context.now().isBefore(time)) {
      abort.check();
      context.sleep(
          Comparators.min(
              Duration.ofMillis(250), Duration.between(context.now(), time).plusMillis(1)));
    }
  }
}
