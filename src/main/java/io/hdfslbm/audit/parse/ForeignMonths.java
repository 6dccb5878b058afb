package io.hdfslbm.audit.parse;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** log4j's DATE format and journalctl name the month in the host's language. */
final class ForeignMonths {
  private static final List<String> LANGUAGES =
      List.of("da", "de", "es", "fr", "it", "nb", "nl", "pl", "pt", "ru", "sv", "tr");
  private static final int SHORTEST = 3;
  private static final Pattern WORD = Pattern.compile("\\p{L}+");

  /** Java's versions and the C library cut a name at different lengths, so each start counts. */
  private static final Map<String, String> ENGLISH = new HashMap<>();

  static {
    for (Locale locale : LANGUAGES.stream().map(Locale::forLanguageTag).toList()) {
      for (Month month : Month.values()) {
        Arrays.stream(TextStyle.values())
            .map(style -> month.getDisplayName(style, locale).toLowerCase(Locale.ROOT))
            .forEach(name -> learn(name, month));
      }
    }
  }

  private ForeignMonths() {}

  /** A word that could be either of two months stays as it is. */
  static String inEnglish(String text) {
    return WORD.matcher(text)
        .replaceAll(
            word -> ENGLISH.getOrDefault(word.group().toLowerCase(Locale.ROOT), word.group()));
  }

  private static void learn(String name, Month month) {
    for (int length = SHORTEST; length <= name.length(); length++) {
      String start = name.substring(0, length);
      ENGLISH.merge(
          start,
          month.name().substring(0, SHORTEST),
          (known, other) -> known.equals(other) ? known : start);
    }
  }
}
