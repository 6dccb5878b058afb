package io.hdfslbm.audit.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the stamps of one log, whose order helps with those that leave something out. */
public final class Timestamps {
  public static final long NONE = Long.MIN_VALUE;

  private static final int MINUTE_LENGTH = "yyyy-MM-dd HH:mm".length();
  private static final int SECOND_LENGTH = "yyyy-MM-dd HH:mm:ss".length();
  private static final int FULL_LENGTH = "yyyy-MM-dd HH:mm:ss,SSS".length();
  private static final long MOST_DISORDER_MILLIS = 10 * 60_000;
  private static final Pattern ISO_MINUTE =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d[ T]\\d\\d:\\d\\d");

  /** Of UTC, GMT, Z, the regions, and AM and PM. */
  private static final String ZONE_INITIALS = "UGZAEPap";

  private final LogClock clock;
  private final long writtenMillis;
  private long lastMillis;

  // Calendar arithmetic is slow, and thousands of lines in a row share their minute.
  private final byte[] minute = new byte[MINUTE_LENGTH];
  private long minuteMillis = NONE;

  /**
   * Starts on a log.
   *
   * @param writtenMillis when it was last written, which dates a stamp without a year
   * @param lastMillis the time of the line before the first, or {@link #NONE}
   */
  public Timestamps(LogClock clock, long writtenMillis, long lastMillis) {
    this.clock = clock;
    this.writtenMillis = writtenMillis;
    this.lastMillis = lastMillis;
  }

  /** Returns epoch milliseconds, or {@link #NONE}. It is quick for log4j's usual ISO8601. */
  public long parse(byte[] line, int start, int end) {
    if (end - start > FULL_LENGTH + 2 && namesNoZone(line, start + FULL_LENGTH)) {
      if (Bytes.word(line, start) != Bytes.word(minute, 0)
          || Bytes.word(line, start + Long.BYTES) != Bytes.word(minute, Long.BYTES)) {
        System.arraycopy(line, start, minute, 0, MINUTE_LENGTH);
        String text = new String(minute, ISO_8859_1);
        minuteMillis = ISO_MINUTE.matcher(text).matches() ? parse(text + ":00") : NONE;
        long own = parse(new String(line, start, end - start, ISO_8859_1));
        // Otherwise the lines of this minute start with a shipper's stamp.
        minuteMillis = own >= minuteMillis && own < minuteMillis + 60_000 ? minuteMillis : NONE;
      }
      int seconds = digits(line, start + MINUTE_LENGTH + 1, 2);
      int millis = digits(line, start + SECOND_LENGTH + 1, 3);
      byte mark = line[start + SECOND_LENGTH];
      if (minuteMillis != NONE
          && seconds >= 0
          && seconds < 60
          && millis >= 0
          && (mark == ',' || mark == '.')) {
        return minuteMillis + 1000L * seconds + millis;
      }
    }
    return parse(new String(line, start, end - start, ISO_8859_1));
  }

  /** The same for any spelling, anywhere in the text. */
  long parse(String text) {
    try {
      Optional<Stamp> stamp = Stamp.find(text, clock.dateOrder());
      if (stamp.isEmpty()) {
        return NONE;
      }
      lastMillis = millisOf(stamp.get());
      return lastMillis;
    } catch (DateTimeException noSuchDay) {
      return NONE;
    }
  }

  private long millisOf(Stamp stamp) {
    ZoneId zone = Objects.requireNonNullElse(stamp.zone(), clock.zone());
    ZonedDateTime time = dateOf(stamp, zone).atTime(stamp.time()).atZone(zone);
    // In the hour that repeats when summer time ends, time does not go back by more than lines
    // are out of order.
    long earlier = time.toInstant().toEpochMilli();
    return earlier + MOST_DISORDER_MILLIS < lastMillis
        ? time.withLaterOffsetAtOverlap().toInstant().toEpochMilli()
        : earlier;
  }

  private LocalDate dateOf(Stamp stamp, ZoneId zone) {
    if (stamp.year() > 0) {
      return LocalDate.of(stamp.year(), stamp.month(), stamp.day());
    }
    LocalDateTime written = LocalDateTime.ofInstant(Instant.ofEpochMilli(writtenMillis), zone);
    if (stamp.month() > 0) {
      MonthDay day = MonthDay.of(stamp.month(), stamp.day());
      LocalDate date = day.atYear(written.plusDays(1).getYear());
      return date.isAfter(written.toLocalDate().plusDays(1))
          ? day.atYear(date.getYear() - 1)
          : date;
    }
    // The latest day on which that time is not long after the line before, or after the file's end.
    LocalDateTime latest =
        lastMillis == NONE
            ? written.plusMinutes(10)
            : LocalDateTime.ofInstant(Instant.ofEpochMilli(lastMillis), zone).plusHours(20);
    return latest.toLocalDate().minusDays(stamp.time().isAfter(latest.toLocalTime()) ? 1 : 0);
  }

  private static boolean namesNoZone(byte[] line, int at) {
    byte next = line[at + 1];
    boolean mayBeOffset = (next == '+' || next == '-') && line[at + 2] != ' ';
    return line[at] == ' ' && !mayBeOffset && (next == 'I' || ZONE_INITIALS.indexOf(next) < 0);
  }

  /** Returns -1 unless all are digits. */
  private static int digits(byte[] line, int start, int count) {
    int value = 0;
    for (int i = start; i < start + count; i++) {
      if (line[i] < '0' || line[i] > '9') {
        return -1;
      }
      value = 10 * value + line[i] - '0';
    }
    return value;
  }
}
