package io.hdfslbm.journal;

import java.util.Locale;

/** What the DataNodes' counters say of a round. */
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
