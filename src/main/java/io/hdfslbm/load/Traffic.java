package io.hdfslbm.load;

/** Reads that DataNodes served: how many in each slot, and of how many bytes. */
public record Traffic(Series reads, Series bytes) {
  public static final Traffic NONE = new Traffic(Series.EMPTY, Series.EMPTY);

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
    return new Traffic(reads.plus(1, other.reads), bytes.plus(1, other.bytes));
  }

  Traffic from(int firstSlot) {
    return new Traffic(reads.from(firstSlot), bytes.from(firstSlot));
  }

  Traffic outside(SlotRange span) {
    return new Traffic(reads.outside(span), bytes.outside(span));
  }
}
