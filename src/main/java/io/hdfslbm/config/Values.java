package io.hdfslbm.config;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import io.hdfslbm.Units;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parsers for the kinds of setting. Each failure describes a good value. */
final class Values {
  private Values() {}

  static Duration positiveDuration(String text) {
    Duration duration = boundedDuration(text);
    return require(!duration.isZero(), duration, "a time longer than 0");
  }

  static Duration boundedDuration(String text) {
    Duration duration = Units.parseDuration(text);
    return require(duration.toDays() <= 3650, duration, "a time of at most 3650d");
  }

  static long positiveBytes(String text) {
    long bytes = Units.parseBytes(text);
    return require(bytes > 0, bytes, "a size above 0");
  }

  static long bytesOrUnlimited(String text) {
    return text.equalsIgnoreCase("unlimited") ? Long.MAX_VALUE : Units.parseBytes(text);
  }

  static Function<String, Integer> wholeNumberFrom(int least) {
    return text -> {
      long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
      return require(
          number >= least && number <= Integer.MAX_VALUE,
          (int) number,
          "a whole number from " + least);
    };
  }

  static OptionalInt wholeNumberOrAuto(String text) {
    try {
      return text.equalsIgnoreCase("auto")
          ? OptionalInt.empty()
          : OptionalInt.of(wholeNumberFrom(0).apply(text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + ", or auto", e);
    }
  }

  /** A percentage is one of {@code most}. */
  static Function<String, Double> numberUpTo(int most) {
    return text -> {
      double number = text.matches("\\d*\\.?\\d+ ?%?") ? Units.parseShare(text, most) : -1;
      return require(number >= 0 && number <= most, number, "a number from 0 to " + most);
    };
  }

  static Function<String, String> oneOf(String... choices) {
    return text -> {
      String word = text.toLowerCase(Locale.ROOT);
      return require(List.of(choices).contains(word), word, String.join(" or ", choices));
    };
  }

  static int fileLimit(String text) {
    // A file takes about 400 bytes here, and its layout as much again later.
    return text.equalsIgnoreCase("auto")
        ? (int) Math.min(1_000_000, Runtime.getRuntime().maxMemory() / 1500)
        : wholeNumberFrom(2).apply(text);
  }

  static ZoneId zone(String text) {
    try {
      return text.equalsIgnoreCase("local") ? ZoneId.systemDefault() : ZoneId.of(text);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("local, or a zone such as UTC, +02:00 or Europe/Paris", e);
    }
  }

  static Function<String, String> fileOr(String words) {
    return text -> require(!text.isEmpty() && text.indexOf(0) < 0, text, words + " or a file");
  }

  static List<String> list(String text) {
    return Splitter.on(',').trimResults().omitEmptyStrings().splitToList(text);
  }

  /** A comma within braces belongs to the glob. */
  static List<String> globs(String text) {
    return Splitter.onPattern(",(?![^{]*\\})").trimResults().omitEmptyStrings().splitToList(text);
  }

  static boolean truth(String text) {
    return oneOf("true", "false").apply(text).equals("true");
  }

  static Optional<HostAndPort> addressOrOff(String text) {
    if (text.equalsIgnoreCase("off")) {
      return Optional.empty();
    }
    Matcher address = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+\\]):(\\d{1,5})").matcher(text);
    require(
        address.matches() && Integer.parseInt(address.group(2)) < 1 << 16,
        text,
        "off, or an address such as 127.0.0.1:9887");
    return Optional.of(HostAndPort.fromString(text));
  }

  static List<String> paths(String text) {
    List<String> paths = list(text);
    return require(
        paths.stream().allMatch(path -> path.matches("/[^\\[{]*")),
        paths,
        "HDFS paths that start with /. Only * and ? are wildcards, so write ? for a [ or a {");
  }

  static String hdfsFile(String text) {
    // The authority matters only to a NameNode whose fs.defaultFS is not itself.
    return require(
        text.matches("(hdfs://[^/]+)?(/[^/:]+)+"),
        text.replaceFirst("^hdfs://[^/]+", ""),
        "a file in HDFS, as /PATH or hdfs://NAMESERVICE/PATH");
  }

  private static <T> T require(boolean good, T value, String expected) {
    if (!good) {
      throw new IllegalArgumentException(expected);
    }
    return value;
  }
}
