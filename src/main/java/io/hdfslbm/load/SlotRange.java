package io.hdfslbm.load;

/** Some slots in a row, both ends included. They may reach beyond the window. */
public record SlotRange(int first, int last) {
  public static final SlotRange NONE = new SlotRange(0, -1);

  public static SlotRange of(Series series) {
    return series.size() == 0
        ? NONE
        : new SlotRange(series.slot(0), series.slot(series.size() - 1));
  }

  public SlotRange with(SlotRange other) {
    return equals(NONE)
        ? other
        : other.equals(NONE)
            ? this
            : new SlotRange(Math.min(first, other.first), Math.max(last, other.last));
  }

  public boolean has(long slot) {
    return slot >= first && slot <= last;
  }
}
