package io.hdfslbm.config;

import com.google.common.base.Splitter;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The times of day at which moves may start, in this host's zone. */
public final class Hours {
  private static final int DAY_MINUTES = 24 * 60;
  private static final Pattern RANGE =
      Pattern.compile("(\\d\\d?)(?::([0-5]\\d))? *- *(\\d\\d?)(?::([0-5]\\d))?");

  private final String text;
  private final BitSet minutes = new BitSet();

  /** Parses ranges such as {@code 22:00-06:00,12-13}. A range includes its start, not its end. */
  Hours(String text) {
    this.text = text;
    for (String range : Splitter.on(',').trimResults().split(text)) {
      Matcher parts = RANGE.matcher(range);
      int from = parts.matches() ? minute(parts, 1) : -1;
      int to = parts.matches() ? minute(parts, 3) : -1;
      if (from == to || from >= DAY_MINUTES || to > DAY_MINUTES) {
        throw new IllegalArgumentException("times of day such as 22:00-06:00 or 1-5,13-14");
      }
      minutes.set(from, from < to ? to : DAY_MINUTES);
      minutes.set(0, from < to ? 0 : to);
    }
  }

  public boolean include(ZonedDateTime time) {
    return minutes.get(time.get(ChronoField.MINUTE_OF_DAY));
  }

  boolean areAllDay() {
    return minutes.cardinality() == DAY_MINUTES;
  }

  /** The first allowed moment from this one on. */
  public Instant next(ZonedDateTime time) {
    ZonedDateTime next = time;
    while (!include(next)) {
      next = next.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1);
    }
    return next.toInstant();
  }

  private static int minute(Matcher parts, int group) {
    return 60 * Integer.parseInt(parts.group(group))
        + Integer.parseInt(Objects.requireNonNullElse(parts.group(group + 1), "0"));
  }

  @Override
  public String toString() {
    return text;
  }
}
