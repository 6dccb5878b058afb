package io.hdfslbm.report;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Waited;
import io.hdfslbm.queue.Waiting;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;

/** Rounds in figures, as the terminal and the page both show them. */
public final class RoundsTable {
  public static final List<String> HEADINGS =
      List.of(
          ">round",
          "verdict",
          ">wait without",
          ">wait with",
          "start",
          "by",
          ">planned",
          ">done",
          ">failed",
          ">open",
          ">bytes",
          ">predicted gain");

  private RoundsTable() {}

  public static List<Object> row(RoundSummary round) {

    return List.of(
        round.number(),
        round.hasMoved() ? round.verdict() : "-",
        round.waited().map(Waited::withoutMillis).map(Waiting::millis).orElse("-"),
        round.waited().map(Waited::withMillis).map(Waiting::millis).orElse("-"),
        Units.time(round.start()),
        round.quick() ? "quick" : round.trigger(),
        round.planned(),
        round.count(Status.DONE),
        round.count(Status.FAILED),
        round.count(Status.UNCONFIRMED),
        Units.bytes(round.bytesMoved()),
        round.predictedGain() == 0 ? "-" : gain(round.predictedGain(), round.predictedShare()));
  }

  /** Takes at least one, oldest first. */
  static void print(PrintWriter out, List<RoundSummary> rounds) {
    Table table = new Table(HEADINGS.toArray(String[]::new));
    rounds.forEach(round -> table.add(row(round).toArray()));
    table.print(out);
    Streams.findLast(rounds.stream().filter(round -> !round.quick()))
        .filter(round -> !round.hotDisks().isEmpty())
        .ifPresent(
            round ->
                out.println(
                    round.hotDisks().stream()
                        .map(
                            disk ->
                                Units.format(
                                    "%s (%.1f times the mean)", disk.name(), disk.overMean()))
                        .collect(
                            Collectors.joining(
                                ", ", "Hot disks before round " + round.number() + ": ", "."))));
    RoundSummary last = rounds.get(rounds.size() - 1);
    out.println(
        Units.format(
            "No more moves in round %s: %s.", last.number(), last.note().replaceFirst("\\.$", "")));
  }

  private static String gain(double gain, double share) {
    return Table.figure(gain) + (share == 0 ? "" : Units.format(" (%.1f%%)", 100 * share));
  }
}
