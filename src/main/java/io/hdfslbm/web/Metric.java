package io.hdfslbm.web;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.daemon.StatusTracker;
import io.hdfslbm.journal.GainReview;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.journal.Waited;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One figure of a daemon. Prometheus and metrics2 show the same ones, each by its own conventions.
 *
 * @param name in Prometheus's style; a counter's ends in {@code _total}
 */
record Metric(String name, String help, double value) {
  static final String PREFIX = "hdfs_lbm_";

  /** A figure that is not known yet is NaN. */
  static List<Metric> of(DaemonStatus status, StatusTracker.Totals totals) {
    Optional<RoundSummary> last = Streams.findLast(status.rounds().stream());
    Optional<RoundSummary> reviewed =
        Streams.findLast(status.rounds().stream().filter(round -> round.review() != null));
    Optional<MeasuredGain> measured =
        Streams.findLast(
            status.rounds().stream().flatMap(round -> Stream.ofNullable(round.measured())));
    Optional<Waited> waited =
        Streams.findLast(status.rounds().stream().flatMap(round -> round.waited().stream()));
    Optional<Verdict> verdict =
        Streams.findLast(status.rounds().stream().filter(RoundSummary::hasMoved))
            .map(RoundSummary::verdict);
    return List.of(
        flag(
            "verdict_helped",
            "1 if the last round with moves helped",
            verdict.equals(Optional.of(Verdict.HELPED))),
        flag(
            "verdict_no_change",
            "1 if it made no change",
            verdict.equals(Optional.of(Verdict.NO_CHANGE))),
        flag("verdict_hurt", "1 if it hurt", verdict.equals(Optional.of(Verdict.HURT))),
        flag(
            "verdict_unknown",
            "1 if it has no verdict",
            verdict.equals(Optional.of(Verdict.UNKNOWN))),
        flag("active", "1 if this daemon holds the lock", status.role() == Role.ACTIVE),
        flag("paused", "1 if moves are paused", status.role() == Role.PAUSED),
        flag("dry_run", "1 if this daemon only plans", status.role() == Role.DRY_RUN),
        flag("healthy", "0 if something needs an admin", status.isHealthy()),
        flag("held_back", "1 if anything holds it back", status.hold() != null),
        known(
            "log_lag_seconds",
            "Age of the newest audit event",
            status.logLag().map(Duration::toSeconds)),
        new Metric("log_lines_total", "Audit log lines read", (double) status.log().lines()),
        new Metric(
            "log_malformed_lines_total",
            "Lines that could not be read",
            (double) status.log().malformed()),
        new Metric("rounds_total", "Rounds run", (double) totals.rounds()),
        new Metric("moves_done_total", "Moves that the NameNode confirmed", (double) totals.done()),
        new Metric("moves_skipped_total", "Moves that no longer held", (double) totals.skipped()),
        new Metric("moves_failed_total", "Moves that failed", (double) totals.failed()),
        new Metric(
            "moves_unconfirmed_total",
            "Moves left open by their round",
            (double) totals.unconfirmed()),
        new Metric("moved_bytes_total", "Bytes of the confirmed moves", (double) totals.bytes()),
        new Metric(
            "open_moves",
            "Moves that are still unconfirmed",
            (double)
                status.rounds().stream().mapToLong(round -> round.count(Status.UNCONFIRMED)).sum()),
        time(
            "last_round_timestamp_seconds",
            "When the last round started",
            last.map(RoundSummary::start)),
        time(
            "next_round_timestamp_seconds",
            "When the next round is due",
            Optional.ofNullable(status.nextRound())),
        time(
            "profile_timestamp_seconds",
            "When this daemon last published the profile",
            Optional.ofNullable(status.published())),
        known(
            "predicted_gain_ratio",
            "What the last reviewed round was to gain, of the objective",
            reviewed.map(RoundSummary::predictedShare).filter(share -> share != 0)),
        known(
            "real_gain_ratio",
            "What it gained on the reads that followed",
            reviewed.map(RoundSummary::review).map(GainReview::share)),
        known(
            "wait_without_round_seconds",
            "How long the reads after the last judged round would have waited without it",
            waited.map(each -> each.withoutMillis() / 1000)),
        known(
            "wait_with_round_seconds",
            "How long they waited",
            waited.map(each -> each.withMillis() / 1000)),
        known(
            "hottest_over_mean_before_ratio",
            "The busiest DataNode's counted load over the mean, before the last measured round",
            measured.map(gain -> gain.before().hottestOverMean())),
        known(
            "hottest_over_mean_after_ratio",
            "The same after it",
            measured.map(gain -> gain.after().hottestOverMean())),
        known(
            "read_time_before_seconds",
            "The DataNodes' mean time for a block read, before the last measured round",
            measured.map(gain -> gain.before().millisPerRead() / 1000)),
        known(
            "read_time_after_seconds",
            "The same after it",
            measured.map(gain -> gain.after().millisPerRead() / 1000)));
  }

  boolean isCounter() {
    return name.endsWith("_total");
  }

  boolean isKnown() {
    return !Double.isNaN(value);
  }

  /** In Prometheus's text format. */
  String exposition(String nameservice) {
    String label = nameservice.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return Units.format(
        "# HELP %1$s %2$s.\n# TYPE %1$s %3$s\n%1$s{nameservice=\"%4$s\"} %5$s\n",
        PREFIX + name,
        help,
        isCounter() ? "counter" : "gauge",
        label,
        BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
  }

  private static Metric flag(String name, String help, boolean value) {
    return new Metric(name, help, value ? 1 : 0);
  }

  private static Metric time(String name, String help, Optional<Instant> time) {
    return known(name, help, time.map(Instant::getEpochSecond));
  }

  private static Metric known(String name, String help, Optional<? extends Number> value) {
    return new Metric(name, help, value.map(Number::doubleValue).orElse(Double.NaN));
  }
}
