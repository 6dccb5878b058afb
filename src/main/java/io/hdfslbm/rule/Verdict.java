package io.hdfslbm.rule;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Locale;

/** A rule's answer. A search discards most refusals unread, so the reason is worded on demand. */
public final class Verdict {
  public static final Verdict YES = new Verdict("allowed");

  private final String format;
  private final Object[] arguments;

  private Verdict(String format, Object... arguments) {
    this.format = format;
    this.arguments = arguments;
  }

  @FormatMethod
  static Verdict no(String format, Object... arguments) {
    return new Verdict(format, arguments);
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
