package io.hdfslbm.datanode;

import io.hdfslbm.profile.UsualDisk;

/**
 * Times the first packet of the read in this thread. That packet waits for the disk as any other
 * does, but never for the client, since the socket's buffer is empty.
 */
final class FirstPacket {
  private static final long BYTES = 64 << 10;
  private static final ThreadLocal<FirstPacket> CURRENT = new ThreadLocal<>();

  private final long opened;
  private long bytesAsked;
  private long nanos = -1;

  private FirstPacket(long opened) {
    this.opened = opened;
  }

  /** This thread opens a block's files. */
  static void opening(long now) {
    CURRENT.set(new FirstPacket(now));
  }

  /** It asks its disk for more bytes, so it has sent those that it asked for before. */
  static void asking(long bytes, long now) {
    FirstPacket first = CURRENT.get();
    if (first != null && first.nanos < 0) {
      first.nanos = first.bytesAsked >= BYTES ? now - first.opened : -1;
      first.bytesAsked += bytes;
    }
  }

  /**
   * Ends the read. The rest of it is taken to have gone at the first packet's pace, unless it was
   * quicker.
   */
  static long ownPartOf(long nanos, long bytes) {
    FirstPacket first = CURRENT.get();
    CURRENT.remove();
    return first == null || first.nanos < 0
        ? nanos
        : (long)
            Math.min(
                (double) nanos,
                (double) first.nanos
                    * (double) (bytes + UsualDisk.SEEK_BYTES)
                    / (double) (BYTES + UsualDisk.SEEK_BYTES));
  }
}
