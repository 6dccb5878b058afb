package io.hdfslbm.audit.parse;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Searches byte arrays eight bytes at a time, which is most of the speed of reading a log. */
final class Bytes {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Bytes() {}

  /** The position of the first tab, line break or lower byte; or {@code end}. */
  static int nextControl(byte[] bytes, int from, int end) {
    int at = from;
    for (; at <= end - Long.BYTES; at += Long.BYTES) {
      long word = word(bytes, at);
      // The subtraction borrows from the high bit of exactly the first byte that is too low.
      long low = (word - ONES * ('\r' + 1)) & ~word & HIGH_BITS;
      if (low != 0) {
        return at + (Long.numberOfTrailingZeros(low) >>> 3);
      }
    }
    while (at < end && (bytes[at] & 0xff) > '\r') {
      at++;
    }
    return at;
  }

  /** A few ASCII characters that can be looked for quickly. */
  static final class Token {
    private final byte[] bytes;
    private final long head;
    private final long mask;

    Token(String text) {
      bytes = text.getBytes(US_ASCII);
      head = word(Arrays.copyOf(bytes, Math.max(Long.BYTES, bytes.length)), 0);
      mask = bytes.length >= Long.BYTES ? -1 : (1L << (Byte.SIZE * bytes.length)) - 1;
    }

    int length() {
      return bytes.length;
    }

    boolean isAt(byte[] line, int at, int end) {
      if (at < 0 || at + bytes.length > end) {
        return false;
      }
      if (at <= line.length - Long.BYTES
          && ((word(line, at) & mask) != head || bytes.length <= Long.BYTES)) {
        return (word(line, at) & mask) == head;
      }
      return Arrays.equals(line, at, at + bytes.length, bytes, 0, bytes.length);
    }

    /** The position of the first match, or -1. */
    int find(byte[] line, int from, int end) {
      for (int at = from; at <= end - bytes.length; at++) {
        if (line[at] == bytes[0] && isAt(line, at, end)) {
          return at;
        }
      }
      return -1;
    }
  }

  static long word(byte[] bytes, int at) {
    return (long) WORDS.get(bytes, at);
  }
}
