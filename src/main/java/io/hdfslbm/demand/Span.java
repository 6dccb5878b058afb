package io.hdfslbm.demand;

/** Some slots in a row, both ends included. They may reach beyond the window. */
public record Span(int first, int last) {
  static final Span NONE = new Span(0, -1);

  static Span of(Series series) {
    return series.size() == 0 ? NONE : new Span(series.slot(0), series.slot(series.size() - 1));
  }

  Span with(Span other) {
    return equals(NONE)
        ? other
        : other.equals(NONE)
            ? this
            : new Span(Math.min(first, other.first), Math.max(last, other.last));
  }

  boolean has(long slot) {
    return slot >= first && slot <= last;
  }
}
