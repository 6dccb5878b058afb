package io.hdfslbm.queue;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.load.Misses;
import io.hdfslbm.load.Queue;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the measured times say of the queues. It holds for any layout, since it names no block.
 *
 * @param periods into how many the window is cut
 * @param disks by the disk, or by the node if its disks are not known. It is empty if no time is
 *     known.
 * @param uses by the same keys
 */
public record QueueModel(
    Misses misses, int periods, Map<Queue, Service> disks, Map<Queue, Use> uses) {
  public static final QueueModel UNKNOWN = new QueueModel(Misses.ALL, 1, Map.of(), Map.of());

  /**
   * How one disk serves. Capacities are in MiB/s.
   *
   * @param capacity the load at which it would be always busy
   * @param proven no more than the busiest disk of its type has shown. Behind a limit on its rate,
   *     a node looks quick until it is full.
   * @param millis the time of one read that reaches it, without any wait
   */
  public record Service(double capacity, double proven, double millis, boolean measured) {
    /** The wait of a read at this utilisation. */
    double waitAt(double utilisation) {
      return utilisation > 0 ? millis * QueueLaw.waiting(utilisation) / utilisation : 0;
    }

    Service asProven() {
      return new Service(proven, proven, millis * capacity / proven, measured);
    }

    Service quickerBy(double factor) {
      return new Service(capacity * factor, proven * factor, millis / factor, measured);
    }
  }

  /**
   * What one disk served while it was measured.
   *
   * @param load in MiB
   * @param missed the part of that which the page cache did not serve
   * @param slowdown how many times as long its reads took as their load and its speed explain, or 1
   *     if that may be chance
   * @param timedAlone false if only the time of its whole node is known
   */
  public record Use(double load, double missed, double slowdown, boolean timedAlone) {
    static final Use NONE = new Use(0, 0, 1, true);

    Use plus(Use other) {
      return new Use(
          load + other.load,
          missed + other.missed,
          Math.max(slowdown, other.slowdown),
          timedAlone && other.timedAlone);
    }
  }

  public QueueModel {
    disks = Map.copyOf(disks);
    uses = Map.copyOf(uses);
  }

  public boolean isKnown() {
    return !disks.isEmpty();
  }

  /** The share of all load that the page caches serve, or NaN if that is not known. */
  public double cachedShare() {
    return cachedShareOf(useOf(uses.keySet().stream()));
  }

  double cachedShareOf(Use use) {
    return use.missed < use.load || misses.counted() ? 1 - use.missed / use.load : Double.NaN;
  }

  Use useOf(Stream<Queue> queues) {
    return queues
        .distinct()
        .map(queue -> requireNonNull(uses.get(queue)))
        .reduce(Use.NONE, Use::plus);
  }

  /**
   * The counters alone do not show which reads the cache served. But a miss goes on taking about as
   * long as a model that knew the blocks has found, so quicker reads mean that fewer miss.
   */
  public QueueModel withMissesAsLongAsIn(QueueModel earlier) {
    if (!Double.isNaN(cachedShare()) || Double.isNaN(earlier.cachedShare())) {
      return this;
    }
    Map<Queue, Service> services = new HashMap<>(disks);
    Map<Queue, Use> newUses = new HashMap<>(uses);
    disks.forEach(
        (queue, now) -> {
          double millis =
              Math.max(
                  now.millis,
                  earlier.disks.getOrDefault(queue, now).millis
                      / earlier.uses.getOrDefault(queue, Use.NONE).slowdown);
          services.put(queue, new Service(now.capacity, now.proven, millis, now.measured));
          newUses.computeIfPresent(
              queue,
              (same, use) ->
                  new Use(use.load, use.load * now.millis / millis, use.slowdown, use.timedAlone));
        });
    return new QueueModel(misses, periods, services, newUses);
  }
}
