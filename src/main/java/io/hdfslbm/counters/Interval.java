package io.hdfslbm.counters;

import com.google.common.primitives.Doubles;
import io.hdfslbm.Units;

/**
 * What one DataNode served between two samples.
 *
 * @param readMillis the time that it spent on that, without waiting for clients, or NaN if that is
 *     not known
 */
public record Interval(
    String node, long startMillis, long endMillis, double reads, double bytes, double readMillis) {
  /** No abandoned read is taken to have had more than a usual block. */
  private static final double MOST_ABANDONED_BYTES = 128 * Units.MIB;

  /** The later sample must continue the earlier. */
  static Interval between(Sample from, Sample to) {
    double reads = (double) (to.reads() - from.reads());
    double finished = (double) (to.bytes() - from.bytes());
    // Each read that runs to its end has a partial packet and an empty one.
    double inPackets =
        ((double) (to.packets() - from.packets()) - 2 * reads) * (double) to.packetBytes();
    // Re-replication sends packets too, with no read.
    double bytes =
        Doubles.constrainToRange(inPackets, finished, finished + reads * MOST_ABANDONED_BYTES);
    return new Interval(
        to.node(),
        from.timeMillis(),
        to.timeMillis(),
        reads,
        bytes,
        reads == 0 ? 0 : ownMillis(from, to, bytes > 0 ? finished / bytes : 1));
  }

  /**
   * The total leaves out the reads that were abandoned, which the packets' means do not. But those
   * leave out the checksums, and any limit on the rate.
   */
  private static double ownMillis(Sample from, Sample to, double finishedShare) {
    double packets = (double) (to.packets() - from.packets());
    double inFiles = packets * (double) to.fileNanos() / 1e6;
    // A cached read adds nothing to it, but a live page shows that it is kept.
    boolean isKept =
        to.heartbeats() > 0
            || (to.readMillis() > 0 && (from.readMillis() > 0 || from.reads() == 0));
    if (!isKept || to.readMillis() < from.readMillis() || 4 * finishedShare < 1) {
      return inFiles > 0 ? inFiles : Double.NaN;
    }
    return Math.max(
        inFiles,
        (double) (to.readMillis() - from.readMillis())
            - finishedShare * packets * (double) to.clientNanos() / 1e6);
  }

  /** A copy of a block, from this node. */
  public static Interval ofCopy(String source, long millis, long bytes) {
    return new Interval(source, millis, millis, 0, (double) bytes, 0);
  }

  public boolean isTimed() {
    return !Double.isNaN(readMillis);
  }

  Interval untimed() {
    return new Interval(node, startMillis, endMillis, reads, bytes, Double.NaN);
  }

  public long millis() {
    return endMillis - startMillis;
  }

  /** In bytes, with each read's seek counted as the demand model counts it. */
  public double load(long seekBytes) {
    return bytes + reads * (double) seekBytes;
  }

  public long overlap(long fromMillis, long toMillis) {
    return Math.max(0, Math.min(toMillis, endMillis) - Math.max(fromMillis, startMillis));
  }

  /** One that lies mostly outside a time says little about it. */
  public boolean speaksFor(long fromMillis, long toMillis) {
    return 4 * overlap(fromMillis, toMillis) >= millis();
  }

  public long middle() {
    return startMillis + millis() / 2;
  }

  /** With no gap between the two. One that is not timed is taken to be as quick as the other. */
  Interval plus(Interval other) {
    Interval timed = isTimed() ? this : other;
    double sum = reads + other.reads;
    return new Interval(
        node,
        startMillis,
        endMillis + other.millis(),
        sum,
        bytes + other.bytes,
        isTimed() == other.isTimed()
            ? readMillis + other.readMillis
            : timed.reads > 0 ? timed.readMillis * sum / timed.reads : Double.NaN);
  }

  /** The copy is taken to have had its share of the time. */
  Interval withoutCopy(double copied) {
    double left = Math.max(0, bytes - copied);
    return new Interval(
        node,
        startMillis,
        endMillis,
        reads,
        left,
        bytes > 0 ? readMillis * left / bytes : readMillis);
  }
}
