package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Objects;

/** A time as an admin types it. */
final class PastTime {
  private static final DateTimeFormatter FORM =
      DateTimeFormatter.ofPattern("[uuuu-MM-dd['T'][ ]]H:mm[:ss][ ][XXX][X]", Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private PastTime() {}

  /** Without a zone it is in this host's, and without a date it is the last such time. */
  static ZonedDateTime parse(String text, ZonedDateTime now) {
    try {
      TemporalAccessor parts = FORM.parse(text.strip());
      ZoneId zone = Objects.requireNonNullElse(parts.query(TemporalQueries.zone()), now.getZone());
      LocalDate date = parts.query(TemporalQueries.localDate());
      ZonedDateTime time =
          ZonedDateTime.of(
              Objects.requireNonNullElse(date, LocalDate.ofInstant(now.toInstant(), zone)),
              LocalTime.from(parts),
              zone);
      return date == null && time.isAfter(now) ? time.minusDays(1) : time;
    } catch (DateTimeException e) {
      throw LbmException.badInput(
              "\"" + text + "\" is not a valid --at.",
              "Give a time such as 03:00, \"2026-01-01 03:00\" or 2026-01-01T03:00Z.")
          .causedBy(e);
    }
  }
}
