package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.io.JsonFields;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Predicate;

/** The most read files. */
public final class TopReport implements Report {
  private static final int USUAL_TEXT_ROWS = 20;

  private record Row(String path, long reads) {}

  private final List<Row> rows;
  private final OptionalInt limit;
  private final LineCounts lines;
  private final long used;
  private final long ofDeletedFiles;
  private final long leftOut;

  /**
   * Ranks the chosen files.
   *
   * @param used the lines that counted as reads
   * @param limit if empty, the JSON has every file and the text has a screenful
   */
  public TopReport(
      Demand demand, Predicate<String> chosen, LineCounts lines, long used, OptionalInt limit) {
    this.rows =
        demand.files().stream()
            .filter(file -> chosen.test(file.path()))
            .map(file -> new Row(file.path(), (long) file.series().total()))
            .sorted(Comparator.comparingLong(Row::reads).reversed())
            .toList();
    this.limit = limit;
    this.lines = lines;
    this.used = used;
    this.ofDeletedFiles = used - demand.reads() - demand.readsLeftOut();
    this.leftOut = demand.readsLeftOut();
  }

  @Override
  public void printText(PrintWriter out) {
    List<Row> shown = first(limit.orElse(USUAL_TEXT_ROWS));
    Table table = new Table(">reads", ">share", "file");
    shown.forEach(
        row ->
            table.add(
                Units.format("%,d", row.reads),
                Units.format("%.1f%%", 100.0 * row.reads / used),
                row.path));
    if (!shown.isEmpty()) {
      table.print(out);
      out.println();
    }
    out.println(
        Units.format(
            "%,d of %s shown. %s in %s.",
            shown.size(),
            Units.count(rows.size(), "file"),
            Units.count(used, "read"),
            Units.count(lines.read(), "line")));
    PlanReport.leftOut(leftOut, used).ifPresent(out::println);
    if (ofDeletedFiles > 0) {
      out.println(
          "Not listed: "
              + Units.count(ofDeletedFiles, "read")
              + " of files since deleted or overwritten.");
    }
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("files", first(limit.orElse(rows.size())))
        .put("readsOfDeletedFiles", ofDeletedFiles)
        .put("readsLeftOut", leftOut)
        .put(
            "lines",
            JsonFields.of("read", lines.read())
                .put("used", used)
                .put("malformed", lines.malformed())
                .put("firstMalformed", lines.firstMalformed()));
  }

  private List<Row> first(int count) {
    return rows.subList(0, Math.min(count, rows.size()));
  }
}
