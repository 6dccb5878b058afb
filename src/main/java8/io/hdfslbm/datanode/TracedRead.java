package io.hdfslbm.datanode;

import org.jspecify.annotations.Nullable;

/** One read of a block, from its line in the client trace. Reads of the same block are equal. */
final class TracedRead {
  private static final String BYTES = ", bytes: ";
  private static final String READ = ", op: HDFS_READ,";
  private static final String NODE = ", srvID: ";
  private static final String POOL = ", blockid: ";
  private static final String BLOCK = ":blk_";
  private static final String NANOS = ", duration(ns): ";

  final String node;
  final String pool;
  final long block;
  final long generationStamp;

  /** As sent, so with their checksums. */
  final long bytes;

  final long nanos;

  /** The part of that time which was the DataNode's own, and not the client's. */
  final long ownNanos;

  /** Made in the reader's thread, as the read ends. */
  TracedRead(String node, String pool, long block, long generationStamp, long bytes, long nanos) {
    this.generationStamp = generationStamp;
    this.node = node;
    this.pool = pool;
    this.block = block;
    this.bytes = bytes;
    this.nanos = nanos;
    ownNanos = FirstPacket.ownPartOf(nanos, bytes);
  }

  /**
   * Null for any other line. A client may call itself anything, so the fields before its name are
   * found from the start of the line, and those after it from the end.
   */
  static @Nullable TracedRead parse(String line) {
    int bytes = line.indexOf(BYTES);
    int operation = line.indexOf(',', bytes + 1);
    if (bytes < 0 || !line.startsWith(READ, operation)) {
      return null;
    }
    int nanos = line.lastIndexOf(NANOS);
    int block = line.lastIndexOf(BLOCK, nanos);
    int pool = line.lastIndexOf(POOL, block);
    int node = line.lastIndexOf(NODE, pool);
    int stamp = line.indexOf('_', block + BLOCK.length());
    try {
      return node < 0
          ? null
          : new TracedRead(
              line.substring(node + NODE.length(), pool),
              line.substring(pool + POOL.length(), block),
              Long.parseLong(line.substring(block + BLOCK.length(), stamp)),
              Long.parseLong(line.substring(stamp + 1, nanos)),
              Long.parseLong(line.substring(bytes + BYTES.length(), operation)),
              Long.parseLong(line.substring(nanos + NANOS.length())));
    } catch (NumberFormatException | IndexOutOfBoundsException unknownForm) {
      return null;
    }
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TracedRead
        && block == ((TracedRead) other).block
        && pool.equals(((TracedRead) other).pool);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(block);
  }
}
