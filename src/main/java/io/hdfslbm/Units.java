package io.hdfslbm;

import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sizes, durations and counts, as admins type and read them. */
public final class Units {
  public static final long MIB = 1L << 20;

  private static final String SIZE_PREFIXES = "KMGTPE";
  private static final Pattern SIZE =
      Pattern.compile("(?i)(\\d{1,20}(?:\\.\\d{1,9})?) ?(?:([KMGTPE])(?:i?B)?|B)?");
  private static final Pattern DURATION = Pattern.compile("(?i)(\\d{1,9}) ?(ms|s|m|min|h|d)");

  private Units() {}

  /** Parses {@code 4096}, {@code 128m} or {@code 1.5GiB}. Prefixes are binary, as in Hadoop. */
  public static long parseBytes(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      throw new IllegalArgumentException("a size such as 4096, 128m or 1.5g");
    }
    String prefix = size.group(2);
    int shift =
        prefix == null ? 0 : 10 * (SIZE_PREFIXES.indexOf(prefix.toUpperCase(Locale.ROOT)) + 1);
    BigInteger bytes =
        new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(1L << shift)).toBigInteger();
    if (bytes.bitLength() >= Long.SIZE) {
      throw new IllegalArgumentException("a size under 8 EiB");
    }
    return bytes.longValue();
  }

  /** Parses {@code 500ms}, {@code 10s}, {@code 30m}, {@code 2h} or {@code 1d}. */
  public static Duration parseDuration(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    Matcher duration = DURATION.matcher(text);
    if (!duration.matches()) {
      throw new IllegalArgumentException(
          "a whole number with a unit, such as 500ms, 10s, 30m, 2h or 1d");
    }
    long amount = Long.parseLong(duration.group(1));
    return switch (duration.group(2).toLowerCase(Locale.ROOT)) {
      case "ms" -> Duration.ofMillis(amount);
      case "s" -> Duration.ofSeconds(amount);
      case "h" -> Duration.ofHours(amount);
      case "d" -> Duration.ofDays(amount);
      default -> Duration.ofMinutes(amount);
    };
  }

  /** Parses a plain number, or a percentage of {@code whole} such as {@code 70%}. */
  public static double parseShare(String text, int whole) {
    return text.endsWith("%")
        ? Double.parseDouble(text.substring(0, text.length() - 1)) * whole / 100
        : Double.parseDouble(text);
  }

  public static String bytes(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
    return format(
        "%.1f %siB", (double) bytes / (1L << (10 * power)), SIZE_PREFIXES.charAt(power - 1));
  }

  /** For example {@code 1h 30m}. */
  public static String duration(Duration duration) {
    long[] amounts = {
      duration.toDays(),
      duration.toHoursPart(),
      duration.toMinutesPart(),
      duration.toSecondsPart(),
      duration.toMillisPart()
    };
    String[] units = {"d", "h", "m", "s", "ms"};
    String text =
        IntStream.range(0, units.length)
            .filter(i -> amounts[i] != 0)
            .mapToObj(i -> amounts[i] + units[i])
            .collect(Collectors.joining(" "));
    return text.isEmpty() ? "0s" : text;
  }

  /** As {@link #duration}, but only its two largest units, and no milliseconds. */
  public static String roughly(Duration duration) {
    return duration(
        duration.truncatedTo(
            duration.toDays() > 0
                ? ChronoUnit.HOURS
                : duration.toHours() > 0 ? ChronoUnit.MINUTES : ChronoUnit.SECONDS));
  }

  /** For example {@code 2026-01-01T10:00:00Z}. */
  public static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** For example {@code 1 file} or {@code 48,211 files}. */
  public static String count(long count, String noun) {
    return format("%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Formats the same way in every locale. */
  @FormatMethod
  public static String format(String format, Object... arguments) {
    return String.format(Locale.ROOT, format, arguments);
  }
}
