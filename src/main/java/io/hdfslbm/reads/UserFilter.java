package io.hdfslbm.reads;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.util.Set;

/** Whose reads count. A name matches a whole Kerberos principal, or its first component. */
record UserFilter(Set<String> included, Set<String> excluded) {
  static UserFilter from(Settings settings) {
    return new UserFilter(
        Set.copyOf(settings.get(Keys.INCLUDE_USER)), Set.copyOf(settings.get(Keys.EXCLUDE_USER)));
  }

  boolean isSet() {
    return !included.isEmpty() || !excluded.isEmpty();
  }

  boolean counts(String user) {
    return (included.isEmpty() || isIn(included, user))
        && (excluded.isEmpty() || !isIn(excluded, user));
  }

  private static boolean isIn(Set<String> names, String user) {
    return names.contains(user) || names.contains(shortName(user));
  }

  static String shortName(String user) {
    int end = 0;
    while (end < user.length() && user.charAt(end) != '/' && user.charAt(end) != '@') {
      end++;
    }
    return user.substring(0, end);
  }
}
