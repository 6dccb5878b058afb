package io.hdfslbm.web;

import com.google.common.collect.Iterables;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Streams;
import com.google.common.escape.Escaper;
import com.google.common.escape.Escapers;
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
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One figure of a daemon. Prometheus and metrics2 show the same ones, each by its own conventions.
 *
 * @param name in Prometheus's style; a counter's ends in {@code _total}
 */
record Metric(String name, String help, double value, Map<String, String> labels) {
  static final String PREFIX = "hdfs_lbm_";

  private static final Escaper LABEL =
      Escapers.builder()
          .addEscape('\\', "\\\\")
          .addEscape('"', "\\\"")
          .addEscape('\n', "\\n")
          .build();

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
        plain("log_lines_total", "Audit log lines read", (double) status.log().lines()),
        plain(
            "log_malformed_lines_total",
            "Lines that could not be read",
            (double) status.log().malformed()),
        plain("rounds_total", "Rounds run", (double) totals.rounds()),
        plain("moves_done_total", "Moves that the NameNode confirmed", (double) totals.done()),
        plain("moves_skipped_total", "Moves that no longer held", (double) totals.skipped()),
        plain("moves_failed_total", "Moves that failed", (double) totals.failed()),
        plain(
            "moves_unconfirmed_total",
            "Moves left open by their round",
            (double) totals.unconfirmed()),
        plain("moved_bytes_total", "Bytes of the confirmed moves", (double) totals.bytes()),
        plain(
            "open_moves",
            "Moves that are still unconfirmed",
            (double)
                status.rounds().stream().mapToLong(round -> round.count(Status.UNCONFIRMED)).sum()),
        time(
            "last_round_timestamp_seconds",
            "When the last round started",
            last.map(RoundSummary::start)),
        time(
            "last_moves_timestamp_seconds",
            "When the last round that moved blocks started",
            Streams.findLast(status.rounds().stream().filter(RoundSummary::hasMoved))
                .map(RoundSummary::start)),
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

  /** Those that are known, in Prometheus's text format. */
  static String exposition(List<Metric> metrics, String nameservice) {
    StringBuilder text = new StringBuilder();
    Multimaps.asMap(Multimaps.index(Iterables.filter(metrics, Metric::isKnown), Metric::name))
        .forEach(
            (name, series) -> {
              text.append(
                  Units.format(
                      "# HELP %1$s %2$s.\n# TYPE %1$s %3$s\n",
                      PREFIX + name,
                      series.get(0).help,
                      series.get(0).isCounter() ? "counter" : "gauge"));
              for (Metric each : series) {
                text.append(PREFIX)
                    .append(name)
                    .append("{nameservice=\"")
                    .append(LABEL.escape(nameservice));
                each.labels.forEach(
                    (label, value) ->
                        text.append("\",").append(label).append("=\"").append(LABEL.escape(value)));
                text.append("\"} ")
                    .append(BigDecimal.valueOf(each.value).stripTrailingZeros().toPlainString())
                    .append('\n');
              }
            });
    return text.toString();
  }

  private static Metric flag(String name, String help, boolean value) {
    return plain(name, help, value ? 1 : 0);
  }

  private static Metric time(String name, String help, Optional<Instant> time) {
    return known(name, help, time.map(Instant::getEpochSecond));
  }

  private static Metric plain(String name, String help, double value) {
    return new Metric(name, help, value, Map.of());
  }

  static Metric known(String name, String help, Optional<? extends Number> value) {
    return plain(name, help, value.map(Number::doubleValue).orElse(Double.NaN));
  }
}
