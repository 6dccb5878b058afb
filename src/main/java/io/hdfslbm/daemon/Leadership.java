package io.hdfslbm.daemon;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.status.StatusBoard;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes the lock when it is free, and notices when it is lost. */
final class Leadership implements Closeable {
  private final StateStore state;
  private final RunContext context;
  private StateStore.@Nullable Lease lock;
  private String reason = "";
  private Optional<LbmException> fault = Optional.empty();
  private Instant standBackUntil = Instant.MIN;

  Leadership(StateStore state, RunContext context) {
    this.state = state;
    this.context = context;
  }

  /** Looks at the pause switch and the lock, and acts on them. */
  Role update() throws IOException {
    fault = Optional.empty();
    if (context.get(Keys.DRY_RUN)) {
      return is(Role.DRY_RUN, "It plans rounds, and changes nothing.");
    }
    Optional<PauseNotice> pause = state.pauseNotice();
    if (pause.isPresent()) {
      close();
      fault = pause.filter(notice -> notice.fault().isPresent()).map(PauseNotice::asHold);
      return is(Role.PAUSED, pause.get().asHold().problem());
    }
    if (context.now().isBefore(standBackUntil)) {
      return is(Role.STANDBY, "It gave way to a daemon whose logs are current.");
    }
    try {
      if (lock == null) {
        lock = state.lock();
      }
      lock.checkHeld();
      return is(Role.ACTIVE, "It holds the lock.");
    } catch (LbmException held) {
      close();
      return is(Role.STANDBY, held.problem());
    }
  }

  /**
   * For a daemon that cannot see the reads. If a standby can, this lets go of the lock for long
   * enough that it takes over.
   */
  void giveWayToBetterStandby() throws IOException {
    if (lock != null && StatusBoard.read(state, Progress.NONE).stream().anyMatch(this::seesReads)) {
      close();
      standBackUntil = context.now().plus(context.get(Keys.POLL_INTERVAL).multipliedBy(6));
    }
  }

  private boolean seesReads(DaemonStatus other) {
    return other.role() == Role.STANDBY
        && other.isHealthy()
        && other.logLag().isPresent()
        && !other.isSilent(context.now());
  }

  /** A sentence on the last role. */
  String reason() {
    return reason;
  }

  /** Why moves are halted, if the last role was paused for that. */
  Optional<LbmException> fault() {
    return fault;
  }

  /** Empty unless the last role was active. */
  Optional<StateStore.Lease> lock() {
    return Optional.ofNullable(lock);
  }

  private Role is(Role role, String why) {
    reason = why;
    return role;
  }

  @Override
  public void close() {
    lock().ifPresent(StateStore.Lease::close);
    lock = null;
  }
}
