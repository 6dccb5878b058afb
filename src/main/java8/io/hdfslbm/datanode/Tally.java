package io.hdfslbm.datanode;

import java.util.Objects;

/** The reads of one block on one disk, or of all the other blocks there. Those two are its key. */
final class Tally {
  /** The pool of a disk's remainder, and the disk of a block that was gone when it was counted. */
  static final String UNKNOWN = "";

  /** In ranking blocks, a read costs this many bytes more than it sends. */
  private static final long SEEK_BYTES = 1 << 20;

  final String pool;
  final long block;
  final String volume;

  long reads;
  long bytes;
  long nanos;

  /** Its load, less what {@link HeavyBlocks} has taken off every block. */
  long weight;

  Tally(String pool, long block, String volume) {
    this.pool = pool;
    this.block = block;
    this.volume = volume;
  }

  static Tally restOf(String volume) {
    return new Tally(UNKNOWN, 0, volume);
  }

  boolean isRest() {
    return pool.equals(UNKNOWN);
  }

  long load() {
    return bytes + SEEK_BYTES * reads;
  }

  /** With the same key, and no reads. */
  Tally blank() {
    return new Tally(pool, block, volume);
  }

  void add(TracedRead read) {
    reads++;
    bytes += read.bytes;
    nanos += read.nanos;
    weight += read.bytes + SEEK_BYTES;
  }

  void add(Tally other) {
    reads += other.reads;
    bytes += other.bytes;
    nanos += other.nanos;
    weight += other.weight;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Tally
        && block == ((Tally) other).block
        && Objects.equals(pool, ((Tally) other).pool)
        && Objects.equals(volume, ((Tally) other).volume);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(block) ^ volume.hashCode();
  }
}
