package io.hdfslbm.journal;

import java.util.Locale;

/** What began a round. */
public enum Trigger {
  APPLY,
  RUN,
  DAEMON,
  UNDO,
  /** A daemon's round that moved nothing. It is never in the journal. */
  DRY_RUN;

  /** Nobody chose these moves or watches them, so more holds them back. */
  public boolean isUnattended() {
    return this == RUN || this == DAEMON;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
