package io.hdfslbm.rule;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** A rule's answer. A search discards most refusals unread, so the reason is worded on demand. */
public final class Decision {
  public static final Decision YES = new Decision("allowed");

  private final String format;
  private final Object[] arguments;

  private Decision(String format, Object... arguments) {
    this.format = format;
    this.arguments = arguments;
  }

  @FormatMethod
  static Decision no(String format, Object... arguments) {
    return new Decision(format, arguments);
  }

  public boolean isYes() {
    return this == YES;
  }

  public String reason() {
    return String.format(Locale.ROOT, format, arguments);
  }

  @Override
  public String toString() {
    return reason();
  }
}
