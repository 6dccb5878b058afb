package io.hdfslbm.audit;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.LineParser;
import io.hdfslbm.audit.parse.LineReader;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.audit.parse.Timestamps;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Reads the events of one log, and counts the lines that it cannot read. */
public final class LogCursor implements Closeable {
  /** Where a reader stopped: after a whole line, and never within an event. */
  public record Place(long offset, long line, long lastMillis) {
    static final Place START = new Place(0, 0, Timestamps.NONE);
  }

  private final String name;
  private final InputStream in;
  private final LineReader lines;
  private final LineParser parser;
  private final Deque<AuditEvent> parsed = new ArrayDeque<>();
  private final Place start;
  private final boolean growing;

  private long line;
  private long events;
  private String firstEventLine = "";
  private boolean anyText;
  private boolean anyOpen;
  private long malformed;
  private long firstMalformedLine;
  private long passedBytes;
  private long passedLine;
  private long lastMillis;
  private @Nullable IOException failure;

  /**
   * Reads from a stream that stands at {@code start}.
   *
   * @param growing whether it may still be written, so that a last line without a break must wait
   */
  public LogCursor(LogFile file, InputStream in, LogClock clock, Place start, boolean growing) {
    this.name = file.name();
    this.in = in;
    this.lines = new LineReader(in);
    this.parser = new LineParser(new Timestamps(clock, file.modifiedMillis(), start.lastMillis));
    this.start = start;
    this.growing = growing;
    line = start.line;
    passedLine = start.line;
    lastMillis = start.lastMillis;
  }

  static LogCursor ofWhole(LogFile file, LogClock clock) {
    try {
      return new LogCursor(file, file.open(), clock, Place.START, false);
    } catch (IOException e) {
      throw LogFile.unreadable(file.name(), e);
    }
  }

  /** Returns null at the end. A growing log also ends where it cannot be read. */
  @Nullable AuditEvent next() {
    try {
      while (parsed.isEmpty() && lines.advance() && !(growing && lines.isUnfinished())) {
        line++;
        AuditEvent event = parser.parseUsual(lines);
        if (event != null) {
          pass();
          return given(event);
        }
        anyText |= !lines.isBlank();
        if (!parser.parseOther(lines, parsed)) {
          firstMalformedLine = malformed++ == 0 ? line : firstMalformedLine;
        }
        if (!parser.isMidEvent() || !parsed.isEmpty()) {
          pass();
        }
      }
      if (!parsed.isEmpty()) {
        return given(parsed.remove());
      }
    } catch (IOException e) {
      if (!growing) {
        throw LogFile.unreadable(name, e);
      }
      failure = e;
    } catch (LbmException e) {
      if (!growing) {
        throw LbmException.badInput(name + ":" + line + ": " + e.problem(), e.remedy());
      }
      failure = new IOException(e.problem() + " " + e.remedy(), e);
    }
    return null;
  }

  private AuditEvent given(AuditEvent event) {
    firstEventLine = events++ == 0 ? event.epochMillis() + lines.text() : firstEventLine;
    lastMillis = event.epochMillis();
    anyOpen |= event.kind().isRead() && event.blockRead() == null;
    return event;
  }

  public boolean gaveOpens() {
    return anyOpen;
  }

  /** Once it has been read: why it is no log at all, if it has lines and none was an event. */
  Optional<String> whyNoLog() {
    if (events > 0 || !anyText) {
      return Optional.empty();
    }
    return Optional.of(
        parser.sawUnstamped()
            ? name + " has audit lines without a timestamp that can be read"
            : name
                + " is not an audit log: none of its "
                + Units.count(line, "line")
                + " could be read");
  }

  String firstEventLine() {
    return firstEventLine;
  }

  private void pass() {
    passedBytes = lines.position();
    passedLine = line;
  }

  public Place place() {
    return new Place(start.offset + passedBytes, passedLine, lastMillis);
  }

  public Optional<IOException> failure() {
    return Optional.ofNullable(failure);
  }

  public LineCounts counts() {
    return new LineCounts(
        (growing ? passedLine : line) - start.line,
        malformed,
        malformed == 0 ? null : name + ":" + firstMalformedLine);
  }

  @Override
  public void close() {
    IOUtils.closeStream(in);
  }
}
