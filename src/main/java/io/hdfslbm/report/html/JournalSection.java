package io.hdfslbm.report.html;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.math.Stats;
import io.hdfslbm.Units;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.journal.Waited;
import io.hdfslbm.queue.Waiting;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/** The part of a page that shows what was measured over all rounds. Takes them oldest first. */
record JournalSection(Html html, List<RoundSummary> rounds) {
  private static final ImmutableMap<Verdict, String> COLOURS =
      ImmutableMap.of(
          Verdict.HELPED,
          "#009e73",
          Verdict.NO_CHANGE,
          "#56b4e9",
          Verdict.HURT,
          "#d0021b",
          Verdict.UNKNOWN,
          "#8a939c");

  static String colourOf(Verdict verdict) {
    return requireNonNull(COLOURS.get(verdict));
  }

  void draw() {
    List<RoundSummary> moved = rounds.stream().filter(RoundSummary::hasMoved).toList();
    html.add("<p class=\"lead\">%s</p>", sentence(moved));
    if (!moved.isEmpty()) {
      html.add("<div class=\"figures\">");
      COLOURS
          .keySet()
          .forEach(
              verdict ->
                  html.figure(Units.format("%,d", with(verdict, moved).size()), nameOf(verdict)));
      html.figure(
          Units.format(
              "%,d", moved.stream().mapToLong(round -> round.count(MoveResult.Status.DONE)).sum()),
          "blocks moved");
      html.figure(Units.bytes(moved.stream().mapToLong(RoundSummary::bytesMoved).sum()), "copied");
      html.add("</div>");
    }
    drawWaits(moved);
  }

  private String sentence(List<RoundSummary> moved) {
    if (moved.isEmpty()) {
      return "No block has been moved"
          + (rounds.isEmpty() ? " yet." : " in " + Units.count(rounds.size(), "round") + ".");
    }
    long undoing = moved.stream().filter(round -> round.trigger() == Trigger.UNDO).count();
    String start =
        Units.format(
            "Since %s, %s moved blocks%s",
            Units.time(rounds.get(0).start()),
            Units.count(moved.size(), "round"),
            undoing == 0 ? "" : Units.format(" (%,d of them to undo earlier moves)", undoing));
    List<RoundSummary> judged =
        moved.stream().filter(round -> round.verdict() != Verdict.UNKNOWN).toList();
    if (judged.isEmpty()) {
      return start + ", but too little is known of the reads that followed for any verdict.";
    }
    List<RoundSummary> timed = timed(moved);
    return Units.format(
            "%s: %,d helped and %,d hurt.",
            start, with(Verdict.HELPED, moved).size(), with(Verdict.HURT, moved).size())
        + (timed.isEmpty()
            ? ""
            : Units.format(
                " After the mean round, reads waited %s where they would have waited %s.",
                Waiting.millis(Stats.meanOf(millisOf(timed, Waited::withMillis))),
                Waiting.millis(Stats.meanOf(millisOf(timed, Waited::withoutMillis)))));
  }

  private void drawWaits(List<RoundSummary> moved) {
    List<RoundSummary> timed = timed(moved);
    if (timed.isEmpty()) {
      return;
    }
    List<Double> starts = timed.stream().map(round -> secondsOf(round.start())).toList();
    List<Chart.Line> lines =
        List.of(
            new Chart.Line("with the round", starts, millisOf(timed, Waited::withMillis)),
            new Chart.Line("without it", starts, millisOf(timed, Waited::withoutMillis)));
    html.add("<h2>The wait after each round</h2>");
    html.add(
        "<p class=\"note\">Both lines are of the reads that followed a round, at the disks that gave up its blocks. Each upright line is a round with moves.</p>");
    Chart.draw(
        html,
        Chart.Axis.ofTimes(
            secondsOf(moved.get(0).start()), secondsOf(moved.get(moved.size() - 1).start())),
        Chart.Axis.around(
            "Wait in ms",
            0,
            lines.stream()
                .flatMap(line -> line.ys().stream())
                .mapToDouble(millis -> millis)
                .max()
                .orElseThrow(),
            0.1,
            ""),
        lines,
        COLOURS.entrySet().stream()
            .map(
                verdict ->
                    new Chart.Marks(
                        nameOf(verdict.getKey()),
                        verdict.getValue(),
                        with(verdict.getKey(), moved).stream()
                            .map(round -> secondsOf(round.start()))
                            .toList()))
            .filter(marks -> !marks.xs().isEmpty())
            .toList());
  }

  /** The rounds that the headline and the chart are both made of. */
  private static List<RoundSummary> timed(List<RoundSummary> moved) {
    return moved.stream()
        .filter(round -> round.verdict() != Verdict.UNKNOWN && round.waited().isPresent())
        .toList();
  }

  private static List<Double> millisOf(List<RoundSummary> timed, Function<Waited, Double> figure) {
    return timed.stream().flatMap(round -> round.waited().stream()).map(figure).toList();
  }

  private static List<RoundSummary> with(Verdict verdict, List<RoundSummary> rounds) {
    return rounds.stream().filter(round -> round.verdict() == verdict).toList();
  }

  private static String nameOf(Verdict verdict) {
    return switch (verdict) {
      case HELPED -> "helped";
      case NO_CHANGE -> "made no change";
      case HURT -> "hurt";
      case UNKNOWN -> "without a verdict";
    };
  }

  private static double secondsOf(Instant time) {
    return (double) time.toEpochMilli() / 1000;
  }
}
