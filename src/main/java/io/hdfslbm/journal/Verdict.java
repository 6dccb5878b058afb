package io.hdfslbm.journal;

import java.util.Locale;

/** What a round did to the waiting of the reads that followed it. */
public enum Verdict {
  HELPED,
  NO_CHANGE,
  HURT,
  /** There is too little to go by, so far or for good. */
  UNKNOWN;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
