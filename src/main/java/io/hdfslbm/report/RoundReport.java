package io.hdfslbm.report;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.verdict.VerdictLines;
import java.io.PrintWriter;
import java.util.List;

/** One round of the journal, with every move. */
public record RoundReport(RoundRecord round, Nodes nodes) implements Report {
  @Override
  public void printText(PrintWriter out) {
    VerdictLines.print(
        out, List.of(RoundSummary.of(round)), VerdictLines.filesToReopen(List.of(round)));
    RoundsTable.print(out, List.of(RoundSummary.of(round)));
    if (!round.entries().isEmpty()) {
      Table table = new Table(">#", "outcome", "from", "to", ">index", "file", "reason");
      for (RoundRecord.Entry entry : round.entries()) {
        MoveResult outcome = entry.outcome();
        PlannedMove move = outcome.move();
        table.add(
            entry.position() + 1,
            outcome.status(),
            nodes.nameOf(move.from(), move.fromVolume()),
            nodes.nameOf(move.to()),
            move.index(),
            move.path(),
            outcome.reason());
      }
      out.println();
      table.print(out);
    }
  }

  @Override
  public JsonFields toJson() {
    return RoundSummary.of(round)
        .toJson()
        .putAll(new OutcomeReport(round.outcomes()).toJson())
        .put("verdict", round.verdict());
  }
}
