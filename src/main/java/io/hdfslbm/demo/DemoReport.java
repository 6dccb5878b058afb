package io.hdfslbm.demo;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.queue.Waiting;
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
    Measurement during,
    Measurement after,
    double sustainedBefore,
    double sustainedAfter,
    int files,
    int groups)
    implements Report {
  private static final List<String> HEADINGS =
      List.of("", ">reads", ">mean", ">p50", ">p99", ">busiest disk", ">mean disk", ">from cache");

  @Override
  public void printText(PrintWriter out) {
    out.println();
    roundReport().printText(out);
    out.println();
    out.println(setting());
    Table table = new Table(HEADINGS.toArray(String[]::new));
    rows().forEach(row -> table.add(row.toArray()));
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
        .put("during", during)
        .put("after", after)
        .put("sustainedBefore", sustainedBefore)
        .put("sustainedAfter", sustainedAfter)
        .put("verifiedFiles", files)
        .put("verifiedGroups", groups);
  }

  public HtmlPage page() {
    return new HtmlPage("demo")
        .text(setting())
        .table(HEADINGS, rows())
        .text(String.join(" ", findings()))
        .plan(round.proposal(), round.outcomes());
  }

  private String setting() {
    return Units.format(
        "Measured under %.0f reads a second on %d DataNodes, of which a quarter store over three times as much. Each has a page cache, and %d disks that take %d ms for a read.",
        readsPerSecond, Rig.DATA_NODES, Rig.DISKS, Rig.MISS.toMillis());
  }

  private List<String> findings() {
    return List.of(
        Units.format(
            "With %d readers going flat out, the cluster sustained %.0f reads a second before, and %.0f after.",
            ReadLoad.EAGER_READERS, sustainedBefore, sustainedAfter),
        Units.format(
                "p99 went from %s to %s.",
                Waiting.millis(before.p99Millis()), Waiting.millis(after.p99Millis()))
            + (before.hottestLoad() > 1
                ? " The busiest disk was overloaded, so p99 before grows with the length of the run."
                : ""),
        "To see a quiet cluster, try \"demo --load 30%\".");
  }

  private Report roundReport() {
    return new PlanReport(round.proposal(), false).and(new OutcomeReport(round.outcomes()));
  }

  private List<List<Object>> rows() {
    return List.of(row("before", before), row("during", during), row("after", after));
  }

  private static List<Object> row(String name, Measurement measured) {
    return List.of(
        name,
        Units.format("%,d", measured.reads()),
        millis(measured.meanMillis()),
        millis(measured.p50Millis()),
        millis(measured.p99Millis()),
        Units.format("%.0f%%", 100 * measured.hottestLoad()),
        Units.format("%.0f%%", 100 * measured.meanLoad()),
        Units.format("%.0f%%", 100 * measured.cachedShare()));
  }

  private static String millis(double millis) {
    return Units.format("%,.1f ms", millis);
  }
}
