package io.hdfslbm.io;

import io.hdfslbm.Units;
import java.io.PrintWriter;

/** Keeps paths and user names from acting as terminal commands. */
public final class Printable {
  private Printable() {}

  /** Returns the text on one line, with every control character spelled as a Java escape. */
  public static String of(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              if (isControl(c)) {
                for (char unit : Character.toChars(c)) {
                  shown.append(escape(unit));
                }
              } else {
                shown.appendCodePoint(c);
              }
            });
    return shown.toString();
  }

  /** Whatever is printed to this as a string is made printable. */
  public static PrintWriter writer(PrintWriter out) {
    return new PrintWriter(out) {
      @Override
      public void print(String text) {
        super.print(of(text));
      }
    };
  }

  /** Includes the invisible characters that reorder text, and halves of surrogate pairs. */
  static boolean isControl(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          true;
      default -> false;
    };
  }

  static String escape(int unit) {
    return Units.format("\\u%04X", unit);
  }

  /** One word of a command that an admin may paste into a shell. */
  public static String forShell(String word) {
    return word.matches("[\\w/.=:@%+,-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
