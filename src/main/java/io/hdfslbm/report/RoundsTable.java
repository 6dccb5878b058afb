package io.hdfslbm.report;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.journal.GainReview;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.journal.RoundSummary;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Rounds in figures, as the terminal and the page both show them. */
public final class RoundsTable {
  public static final List<String> HEADINGS =
      List.of(
          ">round",
          "verdict",
          "start",
          "by",
          ">planned",
          ">done",
          ">failed",
          ">open",
          ">bytes",
          ">predicted gain",
          ">real gain",
          ">measured hottest/mean",
          ">ms a read");

  private RoundsTable() {}

  public static List<Object> row(RoundSummary round) {
    GainReview review = round.review();
    MeasuredGain measured = round.measured();
    return List.of(
        round.number(),
        round.hasMoved() ? round.verdict() : "-",
        Units.time(round.start()),
        round.quick() ? "quick" : round.trigger(),
        round.planned(),
        round.count(Status.DONE),
        round.count(Status.FAILED),
        round.count(Status.UNCONFIRMED),
        Units.bytes(round.bytesMoved()),
        round.predictedGain() == 0 ? "-" : gain(round.predictedGain(), round.predictedShare()),
        review == null ? "-" : gain(review.gain(), review.share()),
        change(measured, MeasuredGain.Level::hottestOverMean),
        change(measured, MeasuredGain.Level::millisPerRead));
  }

  /** The headings or a row, with the last two columns moved to follow the verdict. */
  public static <T> List<T> measuredFirst(List<T> columns) {
    List<T> moved = new ArrayList<>(columns);
    Collections.rotate(moved.subList(2, moved.size()), 2);
    return moved;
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

  private static String change(
      @Nullable MeasuredGain measured, ToDoubleFunction<MeasuredGain.Level> figure) {
    return measured == null
        ? "-"
        : Table.figure(figure.applyAsDouble(measured.before()))
            + " to "
            + Table.figure(figure.applyAsDouble(measured.after()));
  }

  private static String gain(double gain, double share) {
    return Table.figure(gain) + (share == 0 ? "" : Units.format(" (%.1f%%)", 100 * share));
  }
}
