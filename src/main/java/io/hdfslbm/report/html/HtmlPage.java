package io.hdfslbm.report.html;

import com.google.common.collect.Lists;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.history.WaitGrid;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.plan.SavedPlan;
import io.hdfslbm.report.RoundsTable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A page under construction. Each call adds a part below the others. */
public final class HtmlPage {
  private static final JsonFormat INPUT =
      new JsonFormat(
          "plan or simulation",
          1,
          "Write a new one with \"hdfs-lbm plan --out\" or \"hdfs-lbm simulate --format json\".");

  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      body { font: 15px/1.45 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 980px; margin: 0 auto; padding: 8px 20px 40px }
      h1 { font-size: 24px; margin-bottom: 8px }
      h2 { font-size: 17px; margin: 26px 0 4px }
      p { margin: 6px 0; overflow-wrap: anywhere }
      .lead { font-size: 17px }
      .note { color: #56606b; font-size: 13px }
      .figures { display: flex; flex-wrap: wrap; gap: 10px; margin-top: 12px }
      .figures div { flex: 1 1 auto; background: #f3f5f7; border-radius: 6px; padding: 8px 14px; font-size: 13px; color: #56606b }
      .figures b { display: block; font-size: 22px; color: #1d232a }
      .wide { overflow-x: auto }
      svg { display: block; min-width: 760px; font-size: 12px; fill: #3c454f }
      svg .title { font-weight: 600; font-size: 13px }
      .heat rect { shape-rendering: crispEdges }
      .grid { stroke: #dde1e6 }
      .line { fill: none; stroke-width: 2 }
      .mark { stroke-width: 1.5; opacity: .55 }
      table { border-collapse: collapse; font-size: 13px }
      th, td { padding: 3px 12px 3px 0; border-bottom: 1px solid #e6e9ed; text-align: left; vertical-align: top; white-space: nowrap }
      th { white-space: normal; vertical-align: bottom }
      .figure { text-align: right; font-variant-numeric: tabular-nums }
      .rounds .figure { white-space: normal }
      .long { white-space: pre-wrap; overflow-wrap: anywhere; min-width: 12em }
      </style>
      """;

  private final Html html = new Html();

  public HtmlPage(String title) {
    html.add("<title>hdfs-lbm: %s</title></head><body><h1>hdfs-lbm: %s</h1>", title, title);
  }

  /** For a file that holds a plan or a simulation. */
  public static HtmlPage of(Path file) {
    JsonObject root = INPUT.read(file);
    if (!root.has("results")) {
      // The output of "run --format json" has the outcomes too.
      return new HtmlPage("plan")
          .plan(
              PlanFile.readSaved(root),
              root.optionalObjects("outcomes").stream()
                  .map(outcome -> outcome.text("status"))
                  .toList());
    }
    HtmlPage page = new HtmlPage("simulation");
    SimulationSection.draw(page.html, root);
    return page;
  }

  public HtmlPage heading(String text) {
    html.add("<h2>%s</h2>", text);
    return this;
  }

  /** A paragraph to open with, unless it is empty. */
  public HtmlPage lead(String text) {
    html.lead(text);
    return this;
  }

  public HtmlPage text(String text) {
    html.add("<p>%s</p>", text);
    return this;
  }

  /** A heading that starts with {@code >} marks a column of figures. */
  public HtmlPage table(List<String> headings, List<List<Object>> rows) {
    html.table(headings, rows);
    return this;
  }

  /** With the results of its moves, or with none. */
  public HtmlPage plan(Proposal proposal, PlanResult result) {
    return plan(SavedPlan.of(proposal), result.all().stream().map(HtmlPage::describe).toList());
  }

  private HtmlPage plan(SavedPlan plan, List<String> notes) {
    new PlanSection(html, plan, plan::nameOf, notes).draw();
    return this;
  }

  /** A round of the journal, with the plan that was saved beside it if there is one. */
  public HtmlPage round(RoundRecord round, Optional<SavedPlan> saved, Nodes nodes) {
    text(
        Units.format(
            "Round %d, started by %s at %s.",
            round.number(), round.intent().trigger(), Units.time(round.start())));
    if (saved.isPresent()) {
      Map<Integer, String> notes =
          round.entries().stream()
              .collect(
                  Collectors.toMap(
                      RoundRecord.Entry::position, entry -> describe(entry.outcome())));
      return plan(
          saved.get(),
          IntStream.range(0, saved.get().moves().size())
              .mapToObj(i -> notes.getOrDefault(i, "not started"))
              .toList());
    }
    List<MoveResult> all = round.outcomes().all();
    SavedPlan bare =
        new SavedPlan(
            all.stream().map(MoveResult::move).toList(),
            0,
            Optional.empty(),
            List.of(),
            List.of(),
            List.of(),
            round.intent().reason(),
            "");
    new PlanSection(html, bare, nodes::nameOf, all.stream().map(HtmlPage::describe).toList())
        .draw();
    return this;
  }

  private static String describe(MoveResult result) {
    return result.status()
        + (result.status() == MoveResult.Status.DONE ? "" : ": " + result.reason());
  }

  /** What was measured over these rounds. Takes them oldest first. */
  public HtmlPage journal(List<RoundSummary> rounds) {
    new JournalSection(html, rounds).draw();
    return this;
  }

  /** It adds nothing if the history is empty. */
  public HtmlPage waits(WaitGrid grid, List<RoundSummary> rounds) {
    new WaitsSection(html, grid, rounds).draw();
    return this;
  }

  /** Takes them oldest first, and shows them newest first. */
  public HtmlPage rounds(List<RoundSummary> rounds) {
    heading("Rounds");
    if (rounds.isEmpty()) {
      return text("There are none yet.");
    }
    html.add("<div class=\"rounds\">")
        .table(RoundsTable.HEADINGS, Lists.reverse(rounds).stream().map(RoundsTable::row).toList());

    html.add("</div>");
    return this;
  }

  public void writeTo(Writer out) throws IOException {
    out.append(HEAD).append(html.toString()).append("</body></html>\n");
  }
}
