package io.hdfslbm.status;

import com.google.common.collect.Comparators;
import io.hdfslbm.LbmException;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.Source;
import io.hdfslbm.journal.RoundSummary;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One daemon at one moment. It names no user's file. docs/formats.md describes the fields.
 *
 * @param url of its HTTP endpoint
 * @param hold why it is not moving blocks
 * @param waiting sentences on whether readers waited in the last few minutes
 * @param nextRound null unless it runs rounds
 * @param published when it last published the profile
 * @param rounds the last ones and the newest with moves, oldest first
 */
public record DaemonStatus(
    String process,
    String nameservice,
    @Nullable String url,
    Instant updated,
    Role role,
    @Nullable Hold hold,
    @Nullable String waiting,
    @Nullable Instant nextRound,
    @Nullable Instant published,
    Log log,
    List<RoundSummary> rounds) {
  public static final int ROUNDS = 10;

  /** A daemon posts its status when something changes, and at least this often. */
  public static final Duration HEARTBEAT = Duration.ofMinutes(1);

  static final JsonFormat FORMAT =
      new JsonFormat("daemon status", 1, "Its daemon will write it again.");

  /**
   * A reason not to move.
   *
   * @param fault whether it needs an admin, unlike safe mode or the Balancer, which pass
   */
  public record Hold(String problem, String remedy, boolean fault) {
    public static Hold of(LbmException cause) {
      return new Hold(cause.problem(), cause.remedy(), cause.reason().needsAdmin());
    }
  }

  /** How far the audit logs have been read since the daemon started. */
  public record Log(@Nullable Instant newestEvent, long lines, long malformed) {}

  public DaemonStatus {
    rounds = List.copyOf(rounds);
  }

  public boolean isHealthy() {
    return hold == null ? role != Role.STARTING : !hold.fault;
  }

  /** How far the newest audit event lay behind when this status was taken. */
  public Optional<Duration> logLag() {
    return Optional.ofNullable(log.newestEvent)
        .map(newest -> Comparators.max(Duration.ZERO, Duration.between(newest, updated)));
  }

  /** Whether the daemon has died since, or cannot write to HDFS. */
  public boolean isSilent(Instant now) {
    return updated.plus(HEARTBEAT.multipliedBy(3)).isBefore(now);
  }

  public JsonFields toJson() {
    return FORMAT
        .start()
        .put("process", process)
        .put("nameservice", nameservice)
        .put("url", url)
        .put("updated", updated)
        .put("role", role)
        .put("healthy", isHealthy())
        .put("heldBack", hold)
        .put("waiting", waiting)
        .put("nextRound", nextRound)
        .put("published", published)
        .put(
            "log",
            new JsonFields().putAll(log).put("lagSeconds", logLag().map(Duration::toSeconds)))
        .putEach("rounds", rounds, RoundSummary::toJson);
  }

  public static DaemonStatus read(String name, Source source) throws IOException {
    List<RoundSummary> rounds = new ArrayList<>();
    JsonObject root =
        FORMAT.read(name, source, "rounds", round -> rounds.add(RoundSummary.read(round)));
    JsonObject hold = root.has("heldBack") ? root.object("heldBack") : null;
    JsonObject log = root.object("log");
    return new DaemonStatus(
        root.text("process"),
        root.text("nameservice"),
        root.textOrNull("url"),
        root.time("updated"),
        root.choice("role", Role.values()),
        hold == null
            ? null
            : new Hold(hold.text("problem"), hold.text("remedy"), hold.flag("fault", true)),
        root.textOrNull("waiting"),
        root.timeOrNull("nextRound"),
        root.timeOrNull("published"),
        new Log(log.timeOrNull("newestEvent"), log.count("lines"), log.count("malformed")),
        rounds);
  }
}
