package io.hdfslbm.metrics;

/** What one DataNode served between two samples. */
public record Interval(
    String node, long startMillis, long endMillis, double reads, double bytes, double readMillis) {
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

  public long middle() {
    return startMillis + millis() / 2;
  }

  /** With no gap between the two. */
  Interval plus(Interval other) {
    return new Interval(
        node,
        startMillis,
        endMillis + other.millis(),
        reads + other.reads,
        bytes + other.bytes,
        readMillis + other.readMillis);
  }

  /** The copy is taken to have had its share of the time. */
  public Interval withoutCopy(long copied) {
    double left = Math.max(0, bytes - (double) copied);
    return new Interval(
        node,
        startMillis,
        endMillis,
        reads,
        left,
        bytes > 0 ? readMillis * left / bytes : readMillis);
  }
}
