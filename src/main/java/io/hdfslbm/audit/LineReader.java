package io.hdfslbm.audit;

import io.hdfslbm.Units;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Splits a stream into lines at LF, CRLF or CR, without decoding or copying them. */
final class LineReader {
  /** A longer line is passed over: no command that matters to demand logs one. */
  static final int MAX_LINE_BYTES = 1 << 20;

  /** With no line break in this many bytes, the input is not a log. */
  static final int REFUSED_LINE_BYTES = 64 << 20;

  private final InputStream in;
  private byte[] buffer = new byte[1 << 16];
  private int filled;
  private int start;
  private int end;
  private int next;
  private long dropped;
  private boolean afterReturn;

  LineReader(InputStream in) {
    this.in = in;
  }

  /** Moves to the next line, or returns false at the end. */
  boolean advance() throws IOException {
    start = next;
    dropped = 0;
    int scanned = start;
    while (true) {
      for (; scanned < filled; scanned++) {
        byte each = buffer[scanned];
        if (each == '\n' && afterReturn && scanned == start) {
          start++;
          afterReturn = false;
        } else if (each == '\n' || each == '\r') {
          afterReturn = each == '\r';
          return endLine(scanned, scanned + 1);
        }
      }
      makeRoom();
      scanned = filled;
      int read = in.read(buffer, filled, buffer.length - filled);
      if (read < 0) {
        return endLine(filled, filled) && (filled > start || isTooLong());
      }
      filled += read;
    }
  }

  /** Holds the line from {@link #start} to {@link #end}, until the next {@link #advance}. */
  byte[] buffer() {
    return buffer;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  /** If so, the buffer holds only the line's tail. */
  boolean isTooLong() {
    return dropped > 0;
  }

  private boolean endLine(int lineBreak, int nextLine) {
    end = lineBreak;
    next = nextLine;
    return true;
  }

  private void makeRoom() throws IOException {
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, filled - start);
      filled -= start;
      start = 0;
    }
    if (filled == MAX_LINE_BYTES) {
      dropped += filled;
      filled = 0;
      if (dropped >= REFUSED_LINE_BYTES) {
        throw new IOException("it has a line of over " + Units.bytes(REFUSED_LINE_BYTES));
      }
    } else if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * buffer.length);
    }
  }
}
