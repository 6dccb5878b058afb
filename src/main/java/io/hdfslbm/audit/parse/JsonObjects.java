package io.hdfslbm.audit.parse;

import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Finds the JSON objects in lines: one or several on a line, or one over many, in an array or not.
 */
public final class JsonObjects {
  public static final int MAX_DEPTH = 32;

  private static final Pattern START = Pattern.compile("[\\s\\[\\],]*+(\\{\\s*+(\"|$)|$)");

  private final StringBuilder object = new StringBuilder();
  private int depth;

  static boolean isJson(String line) {
    return START.matcher(line).lookingAt();
  }

  boolean isOpen() {
    return depth > 0;
  }

  /** The lines within an object are indented, so one that was cut short swallows no others. */
  boolean isContinuedBy(String line) {
    return !line.isEmpty() && " \t\"}]".indexOf(line.charAt(0)) >= 0;
  }

  /** Drops an unfinished object. Returns whether there was one. */
  boolean abandon() {
    boolean wasOpen = isOpen();
    depth = 0;
    object.setLength(0);
    return wasOpen;
  }

  /** Hands over each object that ends on this line. Returns whether all was well. */
  boolean scan(String line, Predicate<String> objects) {
    boolean good = true;
    boolean inString = false;
    int start = 0;
    for (int at = 0; at < line.length(); at++) {
      char c = line.charAt(at);
      if (inString) {
        at += c == '\\' ? 1 : 0;
        inString = c != '"';
      } else if (c == '{' || (c == '[' && depth > 0)) {
        start = depth++ == 0 ? at : start;
        if (depth > MAX_DEPTH) {
          return !abandon();
        }
      } else if (depth == 0) {
        good &= " \t[],".indexOf(c) >= 0;
      } else if (c == '"') {
        inString = true;
      } else if ((c == '}' || c == ']') && --depth == 0) {
        good &= objects.test(object.append(line, start, at + 1).toString());
        object.setLength(0);
      }
    }
    if (isOpen()) {
      object.append(line, start, line.length());
      if (inString || object.length() > LineReader.MAX_LINE_BYTES) {
        return !abandon();
      }
    }
    return good;
  }
}
