package io.hdfslbm.audit.follow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hdfslbm.audit.LogCursor;
import io.hdfslbm.audit.LogFile;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.io.TextInput;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Comparator;
import java.util.regex.Pattern;
import org.apache.hadoop.io.IOUtils;

/** A file that a {@link LogFollower} has opened, with the first bytes that say which log it is. */
record OpenLog(LogFile file, InputStream rest, String head, boolean wholeHead, boolean compressed)
    implements Closeable {
  /** Several lines, each with its millisecond and client, which no two logs share. */
  private static final int HEAD_BYTES = 1024;

  /** A banner before the first event may be the same in every file, so the head runs on past it. */
  private static final Pattern EVENT =
      Pattern.compile("(?s)(cmd=|op: |\"(cmd|resource)\"|\u0001).{512}");

  private static final int LONGEST_HEAD = 64 * HEAD_BYTES;

  /** Of the copies of one log, the plain one is whole first, and the longer one is ahead. */
  static final Comparator<OpenLog> BEST_FIRST =
      Comparator.comparing(OpenLog::compressed).thenComparingLong(log -> -log.file.bytes());

  static OpenLog of(LogFile file) throws IOException {
    InputStream in = file.open();
    try {
      String head = "";
      boolean more = true;
      while (more && head.length() < LONGEST_HEAD && !EVENT.matcher(head).find()) {
        byte[] bytes = in.readNBytes(HEAD_BYTES);
        head += new String(bytes, ISO_8859_1);
        more = bytes.length == HEAD_BYTES;
      }
      return new OpenLog(file, in, head, more, TextInput.isCompressed(in));
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** Call once. */
  LogCursor cursorAt(LogCursor.Place place, LogClock clock) throws IOException {
    byte[] first = head.getBytes(ISO_8859_1);
    int from = (int) Math.min(first.length, place.offset());
    InputStream text = new ByteArrayInputStream(first, from, first.length - from);
    // A short head must cover all that is read, or it could match another log later.
    if (wholeHead) {
      try {
        rest.skipNBytes(place.offset() - from);
        text = new SequenceInputStream(text, rest);
      } catch (EOFException shorterCopy) {
        text = InputStream.nullInputStream();
      }
    }
    return new LogCursor(file, text, clock, place, true);
  }

  @Override
  public void close() {
    IOUtils.closeStream(rest);
  }
}
