package io.hdfslbm.datanode;

import io.hdfslbm.profile.UsualDisk;
import java.util.Objects;

/** The reads of one block on one disk, or of all the other blocks there. Those two are its key. */
final class Tally {
  /** The pool of a disk's remainder, and the disk of a block that was gone when it was counted. */
  static final String UNKNOWN = "";

  final String pool;
  final long block;
  final String volume;

  long reads;
  long bytes;
  long nanos;

  long misses;

  /** The DataNode's own time for those. */
  long missNanos;

  /** The bytes and a seek for each read, with a miss counted many times. */
  long cost;

  /** Its cost, less what {@link HeavyBlocks} has taken off every block. */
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

  /** Only such blocks can move. */
  boolean isStriped() {
    return block < 0;
  }

  /** With the same key, and no reads. */
  Tally blank() {
    return new Tally(pool, block, volume);
  }

  void add(TracedRead read) {
    reads++;
    bytes += read.bytes;
    nanos += read.nanos;
    boolean missed = UsualDisk.isMiss(read.bytes, read.ownNanos);
    misses += missed ? 1 : 0;
    missNanos += missed ? read.ownNanos : 0;
    long more = (read.bytes + UsualDisk.SEEK_BYTES) / (missed ? 1 : UsualDisk.MISS_OVER_HIT);
    cost += more;
    weight += more;
  }

  void add(Tally other) {
    reads += other.reads;
    bytes += other.bytes;
    nanos += other.nanos;
    misses += other.misses;
    missNanos += other.missNanos;
    cost += other.cost;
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
