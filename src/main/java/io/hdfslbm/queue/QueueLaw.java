package io.hdfslbm.queue;

/**
 * How many readers wait at a disk that serves random arrivals in turn, each in the same time: the
 * M/D/1 queue.
 */
public final class QueueLaw {
  /**
   * Closer to its limit, a queue never settles in the minutes that are looked at, and grows with
   * what is left unserved.
   */
  private static final double SETTLES = 0.97;

  private QueueLaw() {}

  static double waiting(double utilisation) {
    double settled = Math.min(utilisation, SETTLES);
    double idle = 1 - settled;
    return settled * settled / (2 * idle) + (utilisation - settled) * (1 / (idle * idle) - 1) / 2;
  }

  /** The inverse of {@link #inFlight}, for a queue that settles. */
  public static double utilisation(double inFlight) {
    return 1 + inFlight - Math.hypot(1, inFlight);
  }

  /**
   * With the one that is being served. By Little's law, this is the rise of the time spent on reads
   * over the time that passed.
   */
  static double inFlight(double utilisation) {
    return utilisation + waiting(utilisation);
  }
}
