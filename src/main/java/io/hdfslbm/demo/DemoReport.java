package io.hdfslbm.demo;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.report.OutcomeReport;
import io.hdfslbm.report.PlanReport;
import io.hdfslbm.report.Report;
import io.hdfslbm.report.Table;
import io.hdfslbm.report.html.HtmlPage;
import io.hdfslbm.round.RoundResult;
import java.io.PrintWriter;
import java.util.List;

/** What the demo measured. It exists only if the data was verified. */
public record DemoReport(
    RoundResult round,
    double readsPerSecond,
    Measurement before,
    Measurement after,
    int files,
    int groups)
    implements Report {
  private static final List<String> HEADINGS =
      List.of("", ">reads", ">mean", ">p50", ">p99", ">hottest node's load", ">cluster's load");

  @Override
  public void printText(PrintWriter out) {
    out.println();
    roundReport().printText(out);
    out.println();
    out.println(
        Units.format(
            "Measured on %d DataNodes, each limited to %s/s, under %.0f Zipf-distributed reads a second:",
            LoadDriver.DATA_NODES, Units.bytes(LoadDriver.READ_LIMIT), readsPerSecond));
    Table table = new Table(HEADINGS.toArray(String[]::new));
    table.add(row("before", before).toArray());
    table.add(row("after", after).toArray());
    table.print(out);
    out.println(
        Units.format(
            "p99 after is %.1f%% of p99 before. Load is the share of the read limit that the reads ask for.",
            100 * after.p99Millis() / before.p99Millis()));
    out.println(
        "The gain comes from a node near its limit. To see a quiet cluster, try \"demo --load 30\".");
    out.println();
    out.println(
        Units.format(
            "Verified %s and %s: every byte is intact, parity too, and no stripe has a fuller rack or fewer racks.",
            Units.count(files, "file"), Units.count(groups, "block group")));
  }

  @Override
  public JsonFields toJson() {
    return roundReport()
        .toJson()
        .put("readsPerSecond", readsPerSecond)
        .put("before", before)
        .put("after", after)
        .put("verifiedFiles", files)
        .put("verifiedGroups", groups);
  }

  public HtmlPage page() {
    return new HtmlPage("demo")
        .text(
            Units.format(
                "Measured on %d DataNodes, each limited to %s/s, under %.0f reads a second.",
                LoadDriver.DATA_NODES, Units.bytes(LoadDriver.READ_LIMIT), readsPerSecond))
        .table(HEADINGS, List.of(row("before", before), row("after", after)))
        .plan(round.proposal(), round.outcomes());
  }

  private Report roundReport() {
    return new PlanReport(round.proposal(), false).and(new OutcomeReport(round.outcomes()));
  }

  private static List<Object> row(String name, Measurement measured) {
    return List.of(
        name,
        Units.format("%,d", measured.reads()),
        millis(measured.meanMillis()),
        millis(measured.p50Millis()),
        millis(measured.p99Millis()),
        Units.format("%.0f%%", 100 * measured.hottestLoad()),
        Units.format("%.0f%%", 100 * measured.meanLoad()));
  }

  private static String millis(double millis) {
    return Units.format("%,.1f ms", millis);
  }
}
