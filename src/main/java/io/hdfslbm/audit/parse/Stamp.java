package io.hdfslbm.audit.parse;

import com.google.common.base.Strings;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.Keys;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A timestamp as it was spelled, anywhere in a line's prefix.
 *
 * @param year 0 if it has none
 * @param month 0 if it is only a time of day
 * @param zone null if it names none
 */
record Stamp(int year, int month, int day, LocalTime time, @Nullable ZoneId zone) {
  /** No log4j prefix is longer, and the bound keeps a hostile line cheap. */
  private static final int LONGEST_PREFIX = 320;

  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
  private static final String MONTH_NAME =
      "(?<month>(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))[a-z]{0,6}\\.?";
  private static final String FRACTION = "(?:[.,:](?<fraction>\\d{1,9}))?";
  private static final String ZONE =
      "(?: ?(?<zone>Z|(?:UTC|GMT)[+-]\\d\\d?(?::?\\d\\d)?|[+-]\\d\\d(?::?\\d\\d)?|UTC|GMT|(?:Africa|America|Asia|Australia|Europe|Pacific)/[\\w/-]+)(?![\\w.]))?";
  private static final String TIME =
      "(?<hour>\\d\\d?)[:.](?<minute>\\d\\d)[:.](?<second>\\d\\d)"
          + FRACTION
          + "(?: ?(?<half>[AP]M|[ap]m)\\b)?"
          + ZONE;
  private static final String THEN_TIME = "[\\sT:_,;|@\\[\\]\"-]{1,4}" + TIME;

  /** A container runtime stamps a line as it is written, and names the zone. */
  private static final Pattern CONTAINER_STREAM = Pattern.compile(" std(out|err) [FP] ");

  /** {@code first} and {@code other} are a day and a month, in either order. */
  private enum Spelling {
    ISO("(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)" + THEN_TIME),
    DAY_FIRST("(?<day>\\d\\d?)[-/ ]" + MONTH_NAME + "[-/ ](?<year>\\d{4})" + THEN_TIME),
    MONTH_FIRST(MONTH_NAME + " +(?<day>\\d\\d?),? (?<year>\\d{4})" + THEN_TIME),
    UNIX_DATE(
        MONTH_NAME
            + " +(?<day>\\d\\d?) "
            + TIME
            + "(?: [A-Z]{2,5})? (?<year>(?:19|20)\\d\\d)(?![\\d/.-])"),
    DOTTED("(?<day>\\d\\d?)\\.(?<month>\\d\\d?)\\.(?<year>\\d{4})" + THEN_TIME),
    EITHER_ORDER("(?<first>\\d\\d?)[-/](?<other>\\d\\d?)[-/](?<year>\\d{4})" + THEN_TIME),
    HADOOP_CONSOLE("(?<year>\\d\\d)[-/](?<month>\\d\\d)[-/](?<day>\\d\\d)" + THEN_TIME),
    COMPACT(
        "(?<year>20\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)[T _-]?(?<hour>\\d\\d):?(?<minute>\\d\\d):?(?<second>\\d\\d)(?:[.,]?(?<fraction>\\d{3,9}))?(?<half>(?!))?"
            + ZONE),
    SYSLOG(MONTH_NAME + " +(?<day>\\d\\d?) " + TIME),
    EPOCH(
        "(?<![\\w./:-])(?<second>[1-3]\\d{9})(?:[.,]?(?<fraction>\\d{3}|\\d{6}|\\d{9}))?(?![\\w.])"),
    /** A digit before it may be a date that we cannot read, and must not replace with a guess. */
    TIME_OF_DAY("^\\D*+" + TIME.replace("[:.]", ":"));

    private final Pattern pattern;

    Spelling(String regex) {
      pattern = Pattern.compile("(?<!\\d)" + regex);
    }
  }

  /**
   * Finds the first spelling that matches. Those with a whole date are tried first. Of two such
   * stamps, the first is a shipper's and the second is the line's own.
   *
   * @throws LbmException if day and month could be either way round
   */
  static Optional<Stamp> find(String text, String dateOrder) {
    String prefix = text.substring(0, Math.min(text.length(), LONGEST_PREFIX));
    Set<Spelling> all = EnumSet.allOf(Spelling.class);
    return match(prefix, all, dateOrder)
        .or(() -> match(ForeignMonths.inEnglish(prefix), all, dateOrder));
  }

  private static Optional<Stamp> match(String prefix, Set<Spelling> spellings, String dateOrder) {
    for (Spelling spelling : spellings) {
      Matcher parts = spelling.pattern.matcher(prefix);
      if (parts.find()) {
        try {
          String rest = prefix.substring(parts.end());
          Optional<Stamp> own =
              CONTAINER_STREAM.matcher(rest).lookingAt()
                  ? Optional.empty()
                  : match(rest, EnumSet.range(Spelling.ISO, Spelling.HADOOP_CONSOLE), dateOrder);
          return own.or(() -> Optional.of(read(spelling, parts, dateOrder)));
        } catch (DateTimeException noSuchTime) {
          return Optional.empty();
        }
      }
    }
    return Optional.empty();
  }

  private static Stamp read(Spelling spelling, Matcher parts, String dateOrder) {
    return switch (spelling) {
      case EPOCH -> {
        ZonedDateTime time =
            Instant.ofEpochSecond(Long.parseLong(parts.group("second")), nanos(parts))
                .atZone(ZoneOffset.UTC);
        yield new Stamp(
            time.getYear(),
            time.getMonthValue(),
            time.getDayOfMonth(),
            time.toLocalTime(),
            ZoneOffset.UTC);
      }
      case TIME_OF_DAY -> new Stamp(0, 0, 0, time(parts), zone(parts));
      case SYSLOG -> dated(0, month(parts), number(parts, "day"), parts);
      case EITHER_ORDER -> {
        int first = number(parts, "first");
        int other = number(parts, "other");
        boolean dayFirst = isDayFirst(first, other, dateOrder, parts.group());
        yield dated(
            number(parts, "year"), dayFirst ? other : first, dayFirst ? first : other, parts);
      }
      case HADOOP_CONSOLE ->
          switch (dateOrder) {
            case "dmy" ->
                dated(2000 + number(parts, "day"), month(parts), number(parts, "year"), parts);
            case "mdy" ->
                dated(2000 + number(parts, "day"), number(parts, "year"), month(parts), parts);
            default ->
                dated(2000 + number(parts, "year"), month(parts), number(parts, "day"), parts);
          };
      default -> dated(number(parts, "year"), month(parts), number(parts, "day"), parts);
    };
  }

  private static Stamp dated(int year, int month, int day, Matcher parts) {
    if (month == 0 || (year < 1970 && parts.pattern() != Spelling.SYSLOG.pattern)) {
      throw new DateTimeException("no such date");
    }
    return new Stamp(year, month, day, time(parts), zone(parts));
  }

  private static boolean isDayFirst(int first, int other, String dateOrder, String stamp) {
    if (!dateOrder.equals("auto")) {
      return dateOrder.equals("dmy");
    }
    if (first != other && first <= 12 && other <= 12) {
      throw LbmException.badInput(
          "In the stamp \"" + stamp + "\", day and month could be either way round.",
          "Set " + Keys.LOG_DATE_ORDER + " to dmy or mdy.");
    }
    return first > 12;
  }

  private static LocalTime time(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    return LocalTime.of(
        half == null ? hour : hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0),
        number(parts, "minute"),
        number(parts, "second") == 60 ? 59 : number(parts, "second"),
        nanos(parts));
  }

  private static int nanos(Matcher parts) {
    return Integer.parseInt(Strings.padEnd(Strings.nullToEmpty(parts.group("fraction")), 9, '0'));
  }

  private static @Nullable ZoneId zone(Matcher parts) {
    return parts.group("zone") == null ? null : ZoneId.of(parts.group("zone"));
  }

  private static int month(Matcher parts) {
    String month = parts.group("month").toLowerCase(Locale.ROOT);
    return Character.isDigit(month.charAt(0))
        ? Integer.parseInt(month)
        : 1 + MONTHS.indexOf(month) / 3;
  }

  private static int number(Matcher parts, String group) {
    return Integer.parseInt(parts.group(group));
  }
}
