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
    double sustainedBefore,
    double sustainedAfter,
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
    out.println(setting());
    Table table = new Table(HEADINGS.toArray(String[]::new));
    table.add(row("before", before).toArray());
    table.add(row("after", after).toArray());
    table.print(out);
    findings().forEach(out::println);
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
        .put("sustainedBefore", sustainedBefore)
        .put("sustainedAfter", sustainedAfter)
        .put("verifiedFiles", files)
        .put("verifiedGroups", groups);
  }

  public HtmlPage page() {
    return new HtmlPage("demo")
        .text(setting())
        .table(HEADINGS, List.of(row("before", before), row("after", after)))
        .text(String.join(" ", findings()))
        .plan(round.proposal(), round.outcomes());
  }

  private String setting() {
    return Units.format(
        "Measured on %d DataNodes, each limited to %s/s, under %.0f Zipf-distributed reads a second. Load is the share of that limit that the reads ask for.",
        LoadDriver.DATA_NODES, Units.bytes(LoadDriver.READ_LIMIT), readsPerSecond);
  }

  private List<String> findings() {
    return List.of(
        Units.format(
            "With %d readers going flat out, the cluster sustained %.0f reads a second before, and %.0f after.",
            ReadLoad.EAGER_READERS, sustainedBefore, sustainedAfter),
        Units.format(
                "p99 after is %.1f%% of p99 before.", 100 * after.p99Millis() / before.p99Millis())
            + (before.hottestLoad() > 1
                ? " The hottest node was overloaded, so p99 before grows with the length of the run."
                : ""),
        "This is the best case: most files are small and all come from one writer, so one node has the first block of each.",
        "To see a quiet cluster, try \"demo --load 30%\".");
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
