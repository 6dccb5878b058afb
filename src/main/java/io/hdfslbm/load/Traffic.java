package io.hdfslbm.load;

import java.util.function.UnaryOperator;

/**
 * Reads that DataNodes served: how many in each slot, and of how many bytes.
 *
 * @param misses the reads that took too long to have come from the page cache
 * @param micros the time of those. It is above 0 in each slot whose reads were timed.
 */
public record Traffic(Series reads, Series bytes, Series misses, Series micros) {
  public static final Traffic NONE = untimed(Series.EMPTY, Series.EMPTY);

  public static Traffic untimed(Series reads, Series bytes) {
    return new Traffic(reads, bytes, Series.EMPTY, Series.EMPTY);
  }

  public boolean isTimed() {
    return micros.size() > 0;
  }

  /** Of the reads that were timed. */
  public double missShare() {
    double timed =
        micros.size() == reads.size()
            ? reads.total()
            : reads.where(SlotRange.of(micros)::has).total();
    return Math.min(1, misses.total() / timed);
  }

  /** With the same change to each series. */
  public Traffic with(UnaryOperator<Series> change) {
    return isTimed()
        ? new Traffic(
            change.apply(reads), change.apply(bytes), change.apply(misses), change.apply(micros))
        : untimed(change.apply(reads), change.apply(bytes));
  }

  /** In bytes, seeks included. */
  public double load(long seekBytes) {
    return bytes.total() + reads.total() * (double) seekBytes;
  }

  /** In reads of the mean cost, which keeps the series a count for judging chance. */
  public FileLoad.BlockLoad inMeanReads(long seekBytes) {
    double mean = reads.size() == 0 ? 0 : bytes.total() / reads.total() + seekBytes;
    return new FileLoad.BlockLoad(
        mean == 0 ? Series.EMPTY : Series.EMPTY.plus(1 / mean, bytes).plus(seekBytes / mean, reads),
        mean);
  }

  public Traffic plus(Traffic other) {
    return new Traffic(
        reads.plus(1, other.reads),
        bytes.plus(1, other.bytes),
        misses.plus(1, other.misses),
        micros.plus(1, other.micros));
  }

  Traffic from(int firstSlot) {
    return with(series -> series.from(firstSlot));
  }

  Traffic outside(SlotRange span) {
    return with(series -> series.outside(span));
  }
}
