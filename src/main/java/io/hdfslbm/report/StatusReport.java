package io.hdfslbm.report;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.verdict.VerdictLines;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The state of one nameservice.
 *
 * @param obstacle why the cluster is in no state for moves, if it is not
 * @param rounds from the journal, oldest first
 */
public record StatusReport(
    Instant now,
    Optional<PauseNotice> pause,
    Optional<String> obstacle,
    List<DaemonStatus> daemons,
    List<RoundSummary> rounds,
    List<String> filesToReopen)
    implements Report {
  /** As far as one daemon knows it. A pause or an obstacle shows as what holds it back. */
  public static StatusReport of(DaemonStatus daemon, Instant now) {
    return new StatusReport(
        now,
        Optional.empty(),
        Optional.empty(),
        List.of(daemon),
        daemon.role() == Role.DRY_RUN ? List.of() : daemon.rounds(),
        List.of());
  }

  @Override
  public void printText(PrintWriter out) {
    VerdictLines.print(out, rounds, filesToReopen);
    Streams.findLast(rounds.stream())
        .filter(round -> !round.ended())
        .ifPresent(
            round ->
                out.println(
                    Units.format(
                        "Round %d has not ended: %s.",
                        round.number(),
                        RoundSummary.progress(
                            round.settled(),
                            round.planned(),
                            Duration.between(round.start(), now).abs()))));
    pause.ifPresent(
        notice ->
            out.println(
                notice.asHold().problem()
                    + (notice.fault().isPresent() ? " " + notice.asHold().remedy() : "")));
    obstacle.ifPresent(problem -> out.println("No move may start. " + problem));
    if (daemons.isEmpty()) {
      out.println("No daemon is running.");
    }
    daemons.forEach(daemon -> printDaemon(out, daemon));
    out.println();
    if (rounds.isEmpty()) {
      out.println("The journal has no rounds.");
    } else {
      RoundsTable.print(out, rounds);
    }
  }

  private void printDaemon(PrintWriter out, DaemonStatus daemon) {
    String ago = Units.roughly(Duration.between(daemon.updated(), now).abs());
    if (daemon.isSilent(now)) {
      out.println(
          Units.format(
              "Daemon, %s: silent for %s. It has died, or cannot write to HDFS.",
              daemon.process(), ago));
      return;
    }
    out.println("Daemon, " + daemon.process() + ": " + daemon.role() + ", as of " + ago + " ago.");

    DaemonStatus.Hold hold = daemon.hold();
    if (hold != null) {
      out.println("  held back:  " + hold.problem() + " " + hold.remedy());
    }
    if (daemon.waiting() != null) {
      out.println("  readers:    " + daemon.waiting());
    }
    out.println(
        "  log lag:    " + daemon.logLag().map(Units::roughly).orElse("unknown, no event yet"));
    Instant next = daemon.nextRound();
    if (next != null) {
      out.println(
          "  next round: "
              + (next.isAfter(now)
                  ? Units.time(next) + ", in " + Units.roughly(Duration.between(now, next))
                  : "now"));
    }
    if (daemon.url() != null) {
      out.println("  serves:     " + daemon.url());
    }
    if (daemon.role() == Role.DRY_RUN && !daemon.rounds().isEmpty()) {
      RoundsTable.print(out, daemon.rounds());
    }
  }

  @Override
  public JsonFields toJson() {
    return BriefReport.ofPause(pause)
        .toJson()
        .put("obstacle", obstacle)
        .put("filesToReopen", filesToReopen.isEmpty() ? null : filesToReopen)
        .putEach("daemons", daemons, daemon -> daemon.toJson().put("silent", daemon.isSilent(now)))
        .putEach("rounds", rounds, RoundSummary::toJson);
  }
}
