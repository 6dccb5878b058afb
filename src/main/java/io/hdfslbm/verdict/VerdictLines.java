package io.hdfslbm.verdict;

import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.io.Printable;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Verdict;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;

/** The sentences on what was measured, with which every view of the rounds opens. */
public final class VerdictLines {
  private static final int MOST_FILES = 20;

  private VerdictLines() {}

  /** Of the last round that moved blocks, if one did. Takes them oldest first. */
  public static Optional<String> ofLast(List<RoundSummary> rounds) {
    return Streams.findLast(rounds.stream().filter(RoundSummary::hasMoved)).map(VerdictLines::of);
  }

  private static String of(RoundSummary round) {
    String verdict =
        switch (round.verdict()) {
          case HELPED -> "helped";
          case NO_CHANGE -> "made no change that could be measured";
          case HURT -> "hurt";
          case UNKNOWN -> "has no verdict";
        };
    MeasuredGain measured = round.measured();
    return Units.format(
            "Round %d %s. %s",
            round.number(),
            verdict,
            measured == null
                ? "It needs the DataNodes' counters for a minute of reads after it."
                : measured.reason())
        .strip();
  }

  /** The files of the rounds that hurt, since the last round with moves that did not. */
  public static List<String> filesToReopen(List<RoundRecord> rounds) {
    return Lists.reverse(rounds).stream()
        .filter(round -> !round.movedFiles().isEmpty())
        .takeWhile(round -> round.verdict() == Verdict.HURT)
        .flatMap(round -> round.movedFiles().stream())
        .distinct()
        .sorted()
        .toList();
  }

  public static void print(PrintWriter out, List<RoundSummary> rounds, List<String> filesToReopen) {
    ofLast(rounds).ifPresent(out::println);
    if (!filesToReopen.isEmpty()) {
      out.println("Streams that were open on these files must be opened again:");
      filesToReopen.stream()
          .limit(MOST_FILES)
          .forEach(file -> out.println("  " + Printable.of(file)));
      if (filesToReopen.size() > MOST_FILES) {
        out.println("--format json lists all " + Units.count(filesToReopen.size(), "file") + ".");
      }
    }
  }
}
