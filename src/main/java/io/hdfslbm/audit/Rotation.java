package io.hdfslbm.audit;

import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The names that rotation gives a log, such as {@code x.log.1.gz} or {@code x-20260101.log}. */
public final class Rotation {
  private static final String COMPRESSED = "(\\.(gz|zip|bz2|zst|lz4|snappy|deflate))";
  private static final String NUMBER = "([._-]\\d[\\d._:T-]*)";
  private static final String DATE = "[._-]\\d{4}-?\\d\\d-?\\d\\d[\\d._:T\\[\\]-]*";
  private static final Pattern ANY_COPY =
      Pattern.compile(DATE + "|" + NUMBER + "$|" + COMPRESSED + "$");

  private Rotation() {}

  /** A glob that matches the rotated copies of this file, among others. */
  static String globNear(String path) {
    return path.substring(0, path.length() - extension(lastName(path)).length()) + "?*";
  }

  /** Tells by a last name whether it is that of a rotated copy of this file. */
  static Predicate<String> copiesOf(String path) {
    String name = lastName(path);
    String extension = extension(name);
    String stem = name.substring(0, name.length() - extension.length());
    String suffixed = Pattern.quote(name) + NUMBER + "?" + COMPRESSED + "?";
    String dated = Pattern.quote(stem) + DATE + Pattern.quote(extension) + "(\\.\\w+)?";
    return Pattern.compile(suffixed + "|" + dated)
        .asMatchPredicate()
        .and(other -> !other.equals(name));
  }

  public static boolean looksRotated(String path) {
    return ANY_COPY.matcher(lastName(path)).find();
  }

  static String beforeCompression(String path) {
    return path.replaceFirst(COMPRESSED + "$", "");
  }

  private static String extension(String name) {
    return name.lastIndexOf('.') > 0 ? name.substring(name.lastIndexOf('.')) : "";
  }

  private static String lastName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
