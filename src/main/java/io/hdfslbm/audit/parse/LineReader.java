package io.hdfslbm.audit.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import io.hdfslbm.Units;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * Splits a stream into lines at LF, CRLF or CR, and the lines into fields at tabs, in one pass and
 * without decoding or copying them.
 */
public final class LineReader {
  /** A longer line is passed over: no command that matters to demand logs one. */
  public static final int MAX_LINE_BYTES = 1 << 20;

  /** With no line break in this many bytes, the input is not a log. */
  static final int REFUSED_LINE_BYTES = 64 << 20;

  /** Further tabs stay in the last field. */
  private static final int MAX_FIELDS = 24;

  private final InputStream in;
  private byte[] buffer = new byte[1 << 16];
  private int filled;
  private int next;
  private long dropped;
  private long bytesRead;
  private boolean unfinished;
  private boolean afterReturn;

  /** Where each field starts, and then one past the end of the line. */
  private final int[] starts = new int[MAX_FIELDS + 1];

  private int fields;

  public LineReader(InputStream in) {
    this.in = in;
  }

  /** Moves to the next line, or returns false at the end. */
  public boolean advance() throws IOException {
    dropped = 0;
    while (!split()) {
      // The line is cut short by the end of the buffer, and is split again when it is whole.
      makeRoom();
      int read = in.read(buffer, filled, buffer.length - filled);
      if (read < 0) {
        boolean any = filled > 0 || isTooLong();
        buffer[filled++] = '\n';
        afterReturn = false;
        unfinished = true;
        return split() && any;
      }
      filled += read;
      bytesRead += read;
    }
    return true;
  }

  /** Whether the input ended before the line did. */
  public boolean isUnfinished() {
    return unfinished;
  }

  /** The number of bytes up to the end of this line. */
  public long position() {
    return bytesRead - (filled - next);
  }

  /** Holds the line until the next {@link #advance}. */
  byte[] buffer() {
    return buffer;
  }

  int fields() {
    return fields;
  }

  int start(int field) {
    return starts[field];
  }

  int end(int field) {
    return starts[field + 1] - 1;
  }

  public boolean isBlank() {
    for (int at = start(0); at < end(fields - 1); at++) {
      if (buffer[at] != ' ' && buffer[at] != '\t') {
        return false;
      }
    }
    return !isTooLong();
  }

  public String text() {
    String text = new String(buffer, start(0), end(fields - 1) - start(0), UTF_8);
    // What is not UTF-8 is most often Latin-1, and at least stays distinct as that.
    return text.indexOf('\uFFFD') < 0
            || Utf8.isWellFormed(buffer, start(0), end(fields - 1) - start(0))
        ? text
        : new String(buffer, start(0), end(fields - 1) - start(0), ISO_8859_1);
  }

  /** If so, the buffer holds only the line's tail. */
  boolean isTooLong() {
    return dropped > 0;
  }

  /** Returns false if the buffer ends before the line does. */
  private boolean split() {
    byte[] bytes = buffer;
    if (afterReturn && next < filled) {
      afterReturn = false;
      next += bytes[next] == '\n' ? 1 : 0;
    }
    int count = 0;
    starts[count++] = next;
    for (int at = Bytes.nextControl(bytes, next, filled);
        at < filled;
        at = Bytes.nextControl(bytes, at + 1, filled)) {
      if (bytes[at] == '\t' && count < MAX_FIELDS) {
        starts[count++] = at + 1;
      } else if (bytes[at] == '\n' || bytes[at] == '\r') {
        afterReturn = bytes[at] == '\r';
        next = at + 1;
        starts[count] = next;
        fields = count;
        return true;
      }
    }
    return false;
  }

  private void makeRoom() throws IOException {
    System.arraycopy(buffer, next, buffer, 0, filled - next);
    filled -= next;
    next = 0;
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
