package io.hdfslbm.audit;

import io.hdfslbm.io.TextInput;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Reads the events of one log, and counts the lines that it cannot read. */
final class LogCursor implements Closeable {
  private final LogFile file;
  private final InputStream in;
  private final LineReader lines;
  private final ApacheLayout layout;
  private long linesRead;
  private long malformed;
  private long firstMalformedLine;

  LogCursor(LogFile file, ZoneId zone) {
    this.file = file;
    this.in = open(file);
    this.lines = new LineReader(in);
    this.layout = new ApacheLayout(zone);
  }

  private static InputStream open(LogFile file) {
    try {
      InputStream raw = file.opener().open();
      try {
        return TextInput.decode(raw);
      } catch (IOException e) {
        raw.close();
        throw e;
      }
    } catch (IOException e) {
      throw LogFile.unreadable(file.name(), e);
    }
  }

  /** Returns null at the end. */
  @Nullable AuditEvent next() {
    try {
      while (lines.advance()) {
        linesRead++;
        if (!lines.isTooLong()) {
          AuditEvent event = layout.parse(lines);
          if (event != null) {
            return event;
          }
        }
        if (!lines.isBlank() && malformed++ == 0) {
          firstMalformedLine = linesRead;
        }
      }
      return null;
    } catch (IOException e) {
      throw LogFile.unreadable(file.name(), e);
    }
  }

  LineCounts counts() {
    return new LineCounts(
        linesRead, malformed, malformed == 0 ? null : file.name() + ":" + firstMalformedLine);
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      throw LogFile.unreadable(file.name(), e);
    }
  }
}
