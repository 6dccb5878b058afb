package io.hdfslbm.config;

import io.hdfslbm.profile.ProfileKeys;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * One tuning value.
 *
 * @param name the flag without its dashes; the Hadoop key is derived from it
 * @param kind what the value looks like in help, such as {@code TIME}
 * @param parser throws {@link IllegalArgumentException} with a description of a good value
 */
public record Setting<T>(
    String name, String kind, String defaultValue, String meaning, Function<String, T> parser) {
  public static final String KEY_PREFIX = ProfileKeys.PREFIX;

  static Setting<Duration> time(String name, String usual, String meaning) {
    return new Setting<>(name, "TIME", usual, meaning, Values::positiveDuration);
  }

  static Setting<Duration> timeOrZero(String name, String usual, String meaning) {
    return new Setting<>(name, "TIME", usual, meaning, Values::boundedDuration);
  }

  static Setting<Integer> count(String name, String usual, String meaning) {
    return new Setting<>(name, "N", usual, meaning, Values.wholeNumberFrom(1));
  }

  /** Empty for {@code auto}, which is the default. */
  static Setting<OptionalInt> countOrAuto(String name, String meaning) {
    return new Setting<>(name, "N", "auto", meaning, Values::wholeNumberOrAuto);
  }

  static Setting<Boolean> toggle(String name, boolean usual, String meaning) {
    return new Setting<>(name, "BOOLEAN", Boolean.toString(usual), meaning, Values::truth);
  }

  static Setting<Long> byteLimit(String name, String usual, String meaning) {
    return new Setting<>(name, "SIZE", usual, meaning, Values::bytesOrUnlimited);
  }

  static Setting<String> file(String name, String usual, String meaning) {
    return new Setting<>(name, "FILE", usual, meaning, text -> text);
  }

  public String key() {
    return KEY_PREFIX + name;
  }

  public String flag() {
    return "--" + name;
  }

  /** How a message points to this setting. */
  @Override
  public String toString() {
    return flag() + " (" + key() + ")";
  }
}
