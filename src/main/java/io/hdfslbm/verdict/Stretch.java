package io.hdfslbm.verdict;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.math.Stats;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** The counted load of each node over some time in which no block moved. */
final class Stretch {
  private static final int MOST_PARTS = 6;

  private final Served served;
  private final long seekBytes;
  private final Map<String, Interval> totals;

  Stretch(Served served, long seekBytes) {
    this.served = served;
    this.seekBytes = seekBytes;
    totals = Maps.uniqueIndex(served.byNode(), Interval::node);
  }

  /** The nodes that were counted for at least this long. */
  Set<String> covered(Duration least) {
    return Maps.filterValues(totals, total -> total.millis() >= least.toMillis()).keySet();
  }

  /** In bytes a millisecond, seeks included. */
  double load(String node) {
    Interval total = totals.get(node);
    return total == null ? 0 : total.load(seekBytes) / (double) total.millis();
  }

  double load(Set<String> nodes) {
    return nodes.stream().mapToDouble(this::load).sum();
  }

  double reads(Set<String> nodes) {
    return nodes.stream()
        .filter(totals::containsKey)
        .mapToDouble(node -> requireNonNull(totals.get(node)).reads())
        .sum();
  }

  /** Of those of these nodes that were timed. NaN if none was. */
  double millisPerRead(Set<String> nodes) {
    List<Interval> timed =
        nodes.stream().map(totals::get).filter(total -> total != null && total.isTimed()).toList();
    return timed.stream().mapToDouble(Interval::readMillis).sum()
        / timed.stream().mapToDouble(Interval::reads).sum();
  }

  double millis() {
    return totals.values().stream().mapToLong(Interval::millis).average().orElse(0);
  }

  /**
   * The jackknife's variance of a figure, from how it differs between parts. Empty with one part.
   */
  OptionalDouble variance(ToDoubleFunction<Stretch> figure) {
    Collection<List<Interval>> byNode =
        Multimaps.asMap(Multimaps.index(served.intervals(), Interval::node)).values();
    int parts = Math.min(MOST_PARTS, served.intervals().size() / Math.max(1, byNode.size()));
    if (parts < 2) {
      return OptionalDouble.empty();
    }
    double[] figures = new double[parts];
    for (int part = 0; part < parts; part++) {
      List<Interval> rest = new ArrayList<>();
      for (List<Interval> own : byNode) {
        for (int i = 0; i < own.size(); i++) {
          if (own.size() == 1 || i * parts / own.size() != part) {
            rest.add(own.get(i));
          }
        }
      }
      figures[part] = figure.applyAsDouble(new Stretch(new Served(rest), seekBytes));
    }
    return OptionalDouble.of((parts - 1) * Stats.of(figures).populationVariance());
  }
}
