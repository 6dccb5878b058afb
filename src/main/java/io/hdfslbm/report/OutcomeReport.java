package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.Verdict;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What became of each move. */
public record OutcomeReport(PlanResult outcomes) implements Report {
  @Override
  public void printText(PrintWriter out) {
    List<MoveResult> all = outcomes.all();
    if (outcomes.count(Status.DONE) < all.size()) {
      Table table = new Table(">#", "outcome", ">index", "file", "reason");
      for (int i = 0; i < all.size(); i++) {
        MoveResult outcome = all.get(i);
        if (outcome.status() != Status.DONE) {
          table.add(
              i + 1,
              outcome.status(),
              outcome.move().index(),
              outcome.move().path(),
              outcome.reason());
        }
      }
      table.print(out);
    }
    String others =
        Stream.of(Status.SKIPPED, Status.FAILED, Status.UNCONFIRMED)
            .filter(status -> outcomes.count(status) > 0)
            .map(status -> ", " + outcomes.count(status) + " " + status)
            .collect(Collectors.joining());
    out.println(
        all.isEmpty()
            ? "Nothing to move."
            : Units.format(
                "%s of %s done (%s)%s.",
                outcomes.count(Status.DONE),
                Units.count(all.size(), "move"),
                Units.bytes(outcomes.bytesMoved()),
                others));
  }

  @Override
  public JsonFields toJson() {
    return new JsonFields()
        .putEach("outcomes", outcomes.all(), MoveResult::toJson)
        .put("round", outcomes.round().isPresent() ? outcomes.round().getAsLong() : null)
        .put("verdict", outcomes.round().isPresent() ? Verdict.UNKNOWN : null)
        .put(
            "summary",
            new JsonFields().putAll(outcomes.counts()).put("bytesMoved", outcomes.bytesMoved()));
  }
}
