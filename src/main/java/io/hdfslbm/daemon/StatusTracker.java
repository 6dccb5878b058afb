package io.hdfslbm.daemon;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.state.ThisProcess;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.DaemonStatus.Hold;
import io.hdfslbm.status.Role;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What a daemon tells of itself. Its main thread writes, and any thread may read. */
public final class StatusTracker {
  /** Sums since the daemon started. */
  public record Totals(
      long rounds, long done, long skipped, long failed, long unconfirmed, long bytes) {}

  /** Counts, times, and the UUID in the name of a draft. */
  private static final Pattern FIGURES =
      Pattern.compile("\\p{XDigit}{8}-[-\\p{XDigit}]{27}| ?\\d[\\d,]*[dhms]?");

  /** A brake that keeps planned moves waiting for longer than this needs an admin. */
  private static final Duration PATIENCE = Duration.ofHours(3);

  private final String nameservice;
  private final Supplier<LogState> log;
  private final Duration maxLogAge;
  private final Instant started;
  private final Clock clock;
  private final Progress progress;

  private @Nullable String url;
  private Role role = Role.STARTING;
  private @Nullable Hold ofRound;
  private @Nullable Hold ofProfile;
  private @Nullable Hold ofConnection;
  private boolean braked;
  private @Nullable Instant movesWaitSince;
  private @Nullable Instant nextRound;
  private @Nullable Instant published;
  private List<RoundSummary> rounds = List.of();
  private @Nullable Proposal lastPlan;
  private Waiting waiting = Waiting.UNKNOWN;
  private Totals totals = new Totals(0, 0, 0, 0, 0, 0);

  StatusTracker(
      String nameservice,
      Supplier<LogState> log,
      Duration maxLogAge,
      Clock clock,
      Progress progress) {
    this.nameservice = nameservice;
    this.log = log;
    this.maxLogAge = maxLogAge;
    this.started = clock.instant();
    this.clock = clock;
    this.progress = progress;
  }

  public synchronized DaemonStatus status() {
    LogState seen = log.get();
    return new DaemonStatus(
        ThisProcess.name(),
        nameservice,
        url,
        clock.instant(),
        role,
        hold(),
        waiting.state() == Waiting.Case.UNKNOWN ? null : waiting.summary(),
        role.runsRounds() ? nextRound : null,
        published,
        new DaemonStatus.Log(seen.newestEvent(), seen.lines().read(), seen.lines().malformed()),
        rounds);
  }

  /** Also shows in a standby, and when a read of the logs hangs. */
  Optional<Hold> logTrouble() {
    LogState seen = log.get();
    try {
      if (!seen.equals(LogState.UNREAD) || started.plus(maxLogAge).isBefore(clock.instant())) {
        seen.checkCurrent(clock.instant(), maxLogAge);
      }
      return Optional.empty();
    } catch (LbmException e) {
      return Optional.of(Hold.of(e));
    }
  }

  /** The first that needs an admin, or else the first. */
  private @Nullable Hold hold() {
    return Stream.of(
            Optional.ofNullable(ofConnection),
            Optional.ofNullable(ofRound).map(this::faultIfItLasts),
            Optional.ofNullable(ofProfile),
            logTrouble())
        .flatMap(Optional::stream)
        .min(Comparator.comparing(hold -> !hold.fault()))
        .orElse(null);
  }

  private Hold faultIfItLasts(Hold hold) {
    Duration wait =
        movesWaitSince == null ? Duration.ZERO : Duration.between(movesWaitSince, clock.instant());
    return braked && wait.compareTo(PATIENCE) >= 0
        ? new Hold(
            "Moves have been held back for " + Units.roughly(wait) + ". " + hold.problem(),
            hold.remedy(),
            true)
        : hold;
  }

  /** Says whether the last round had moves to make, and could make none. */
  synchronized void movesWait(boolean waiting) {
    movesWaitSince = waiting ? Objects.requireNonNullElse(movesWaitSince, clock.instant()) : null;
  }

  public synchronized Totals totals() {
    return totals;
  }

  /** The plan of the last round. It names users' files. */
  public synchronized Optional<Proposal> lastPlan() {
    return Optional.ofNullable(lastPlan);
  }

  /** In the last few minutes. */
  public synchronized Waiting waiting() {
    return waiting;
  }

  synchronized void measured(Waiting latest) {
    waiting = latest;
  }

  synchronized void planned(Proposal proposal) {
    lastPlan = proposal;
  }

  public synchronized void servedAt(String newUrl) {
    url = newUrl;
  }

  synchronized void connectedAs(Role newRole, String reason) {
    if (newRole != role || ofConnection != null) {
      progress.say("This daemon's role is " + newRole + ". " + reason);
    }
    if (newRole != role) {
      ofRound = null;
      ofProfile = null;
      movesWaitSince = null;
      // Another daemon knows better from here on.
      rounds = newRole == Role.STANDBY ? List.of() : rounds;
    }
    ofConnection = null;
    role = newRole;
  }

  synchronized void cutOff(LbmException cause) {
    ofConnection = tell(ofConnection, cause);
  }

  synchronized void heldBack(LbmException cause) {
    ofRound = tell(ofRound, cause);
    braked = cause.reason().isBrake();
  }

  synchronized void notPublished(LbmException cause) {
    ofProfile = tell(ofProfile != null ? ofProfile : ofRound, cause);
  }

  synchronized void unhindered() {
    ofRound = null;
  }

  synchronized void ran(PlanResult outcomes) {
    totals =
        new Totals(
            totals.rounds + 1,
            totals.done + outcomes.count(MoveResult.Status.DONE),
            totals.skipped + outcomes.count(MoveResult.Status.SKIPPED),
            totals.failed + outcomes.count(MoveResult.Status.FAILED),
            totals.unconfirmed + outcomes.count(MoveResult.Status.UNCONFIRMED),
            totals.bytes + outcomes.bytesMoved());
  }

  synchronized void published() {
    published = clock.instant();
    ofProfile = null;
  }

  synchronized void nextRound(Instant time) {
    nextRound = time;
  }

  synchronized void rounds(List<RoundRecord> last) {
    rounds = last.stream().map(RoundSummary::of).toList();
  }

  static String withoutFigures(Hold hold) {
    return FIGURES.matcher(hold.problem()).replaceAll("");
  }

  private Hold tell(@Nullable Hold known, LbmException cause) {
    Hold hold = Hold.of(cause);
    // A lasting cause is told once, though its figures change.
    if (known == null || !withoutFigures(known).equals(withoutFigures(hold))) {
      progress.warn("holding back. " + hold.problem() + " " + hold.remedy());
      if (cause.reason() == Reason.UNEXPECTED) {
        LoggerFactory.getLogger(LbmDaemon.class).warn("The cause was", cause);
      }
    }
    return hold;
  }
}
