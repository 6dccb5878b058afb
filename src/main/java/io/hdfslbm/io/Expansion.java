package io.hdfslbm.io;

import com.google.common.io.CountingInputStream;
import io.hdfslbm.Units;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;

/** The text of a compressed file. It fails once it has grown more than any log or JSON does. */
final class Expansion extends InputStream {
  /** Real logs shrink 10 to 50 times. */
  static final int MOST_GROWTH = 500;

  /** Under this size, any growth is harmless. */
  static final long FREE_BYTES = 64 * Units.MIB;

  private final CountingInputStream stored;
  private final InputStream text;
  private long bytes;

  Expansion(Codec codec, InputStream in) throws IOException {
    stored = new CountingInputStream(in);
    text = codec.expand(new BufferedInputStream(stored));
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int read;
    try {
      read = text.read(buffer, offset, length);
    } catch (RuntimeException | OutOfMemoryError e) {
      // A damaged length makes a decompressor ask for any amount of memory.
      throw new IOException("its compressed data is damaged", e);
    }
    bytes += Math.max(0, read);
    if (bytes > FREE_BYTES && bytes > MOST_GROWTH * stored.getCount()) {
      throw new IOException(
          Units.format(
              "it expands past %s and to over %s times its size; if that is right, unpack it first",
              Units.bytes(FREE_BYTES), MOST_GROWTH));
    }
    return read;
  }

  @Override
  public void close() throws IOException {
    try (stored) {
      text.close();
    }
  }
}
