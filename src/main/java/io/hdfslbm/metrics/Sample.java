package io.hdfslbm.metrics;

import java.util.function.ToLongFunction;

/**
 * One DataNode's running totals at one moment. They start again when it restarts.
 *
 * @param reads {@code ReadBlockOpNumOps}
 * @param bytes {@code BytesRead}, which leaves out the reads that a client abandoned
 * @param packets {@code SendDataPacketTransferNanosNumOps}, which has those too
 * @param readMillis {@code TotalReadTime}, or 0 if it was not recorded
 */
public record Sample(
    String node, long timeMillis, long reads, long bytes, long packets, long readMillis) {
  static final String READS = "ReadBlockOpNumOps";
  public static final String BYTES = "BytesRead";
  static final String PACKETS = "SendDataPacketTransferNanosNumOps";
  static final String READ_MILLIS = "TotalReadTime";

  /** Takes the totals by Hadoop's names for them. */
  public static Sample of(String node, long timeMillis, ToLongFunction<String> total) {
    return new Sample(
        node,
        timeMillis,
        total.applyAsLong(READS),
        total.applyAsLong(BYTES),
        total.applyAsLong(PACKETS),
        total.applyAsLong(READ_MILLIS));
  }

  boolean continues(Sample earlier) {
    return reads >= earlier.reads && bytes >= earlier.bytes && packets >= earlier.packets;
  }
}
