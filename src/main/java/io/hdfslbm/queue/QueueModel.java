package io.hdfslbm.queue;

import io.hdfslbm.load.Misses;
import io.hdfslbm.load.Queue;
import java.util.Map;

/**
 * What the measured times say of the queues. It holds for any layout, since it names no block.
 *
 * @param periods into how many the window is cut
 * @param disks by the disk, or by the node if its disks are not known. It is empty if no time is
 *     known.
 * @param cachedShare the share of all load that the page caches serve, or NaN if that is not known
 */
public record QueueModel(
    Misses misses, int periods, Map<Queue, Service> disks, double cachedShare) {
  public static final QueueModel UNKNOWN = new QueueModel(Misses.ALL, 1, Map.of(), Double.NaN);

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
  }

  public QueueModel {
    disks = Map.copyOf(disks);
  }

  public boolean isKnown() {
    return !disks.isEmpty();
  }
}
