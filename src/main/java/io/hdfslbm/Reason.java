package io.hdfslbm;

/** Why a command failed, or why moves are held back. Several reasons share each exit code. */
public enum Reason {
  UNEXPECTED(ExitCode.UNEXPECTED),
  BAD_INPUT(ExitCode.BAD_INPUT),
  UNREACHABLE(ExitCode.UNREACHABLE),
  NOT_PERMITTED(ExitCode.NOT_PERMITTED),
  PROBLEMS_FOUND(ExitCode.PROBLEMS_FOUND),
  DEMAND_UNKNOWN(ExitCode.BAD_INPUT),
  MOVES_FAILED(ExitCode.MOVES_FAILED),
  MOVES_UNCONFIRMED(ExitCode.MOVES_FAILED),
  JOURNAL_UNUSABLE(ExitCode.MOVES_FAILED),
  LOCK_HELD(ExitCode.LOCK_HELD),
  OTHER_MOVER(ExitCode.LOCK_HELD),
  SAFE_MODE(ExitCode.CLUSTER_UNSAFE),
  UPGRADE(ExitCode.CLUSTER_UNSAFE),
  UNSAFE_VERSION(ExitCode.CLUSTER_UNSAFE),
  RECONSTRUCTION(ExitCode.CLUSTER_UNSAFE),
  STALE_STORAGE(ExitCode.CLUSTER_UNSAFE),
  RESTARTS(ExitCode.CLUSTER_UNSAFE),
  PAUSED(ExitCode.HELD_BACK),
  /** A pause of our own, for a fault. */
  HALTED(ExitCode.HELD_BACK),
  OUTSIDE_HOURS(ExitCode.HELD_BACK),
  LOGS_LOADING(ExitCode.HELD_BACK),
  VERDICT_PENDING(ExitCode.HELD_BACK),
  STOPPING(ExitCode.HELD_BACK);

  private final ExitCode exitCode;

  Reason(ExitCode exitCode) {
    this.exitCode = exitCode;
  }

  public ExitCode exitCode() {
    return exitCode;
  }

  /** Whether it is a state of the cluster, which may end at any moment. */
  public boolean isBrake() {
    return switch (this) {
      case OTHER_MOVER,
          SAFE_MODE,
          UPGRADE,
          UNSAFE_VERSION,
          RECONSTRUCTION,
          STALE_STORAGE,
          RESTARTS ->
          true;
      default -> false;
    };
  }

  /** Whether a daemon that is held back for this reason is unhealthy at once. */
  public boolean needsAdmin() {
    return switch (this) {
      case LOCK_HELD, PAUSED, OUTSIDE_HOURS, LOGS_LOADING, VERDICT_PENDING, STOPPING -> false;
      default -> !isBrake();
    };
  }

  /**
   * Whether it stands in the way of moves alone, so that {@code run} still publishes the profile.
   */
  public boolean stopsOnlyMoves() {
    return switch (this) {
      case PAUSED,
          HALTED,
          OUTSIDE_HOURS,
          OTHER_MOVER,
          RECONSTRUCTION,
          STALE_STORAGE,
          MOVES_UNCONFIRMED,
          JOURNAL_UNUSABLE ->
          true;
      default -> false;
    };
  }
}
