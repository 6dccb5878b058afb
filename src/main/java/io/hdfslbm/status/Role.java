package io.hdfslbm.status;

import java.util.Locale;

/** What a daemon is doing. */
public enum Role {
  STARTING,
  /** It holds the lock, and runs rounds. */
  ACTIVE,
  /** It follows the logs, and waits for the lock. */
  STANDBY,
  /** It follows the logs and publishes the profile, and leaves the lock to others. */
  PAUSED,
  DRY_RUN;

  public boolean runsRounds() {
    return this == ACTIVE || this == DRY_RUN;
  }

  /** Whether it keeps the profile and the checkpoint up to date. */
  public boolean publishes() {
    return this == ACTIVE || this == PAUSED;
  }

  /** Whether it keeps the history of the queues. */
  public boolean records() {
    return publishes() || this == DRY_RUN;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
