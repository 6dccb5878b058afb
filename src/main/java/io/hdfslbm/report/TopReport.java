package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.FileReads;
import io.hdfslbm.demand.ReadHistory;
import io.hdfslbm.io.JsonFields;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The most read files, or their folders. Retired files come after all others. */
public final class TopReport implements Report {
  static final int USUAL_TEXT_ROWS = 20;

  private static final Comparator<Row> RANK =
      Comparator.comparing(Row::retired).thenComparingLong(row -> -row.reads);

  private record Row(String path, long reads, int files, boolean retired) {
    Row plus(Row other) {
      return new Row(path, reads + other.reads, files + other.files, retired && other.retired);
    }
  }

  private final List<Row> files;
  private final @Nullable List<Row> folders;
  private final OptionalInt limit;
  private final LineCounts lines;
  private final long used;
  private final long ofDeletedFiles;
  private final long leftOut;

  /**
   * Ranks the chosen files of the history's last window, which is {@code demand}.
   *
   * @param folderOf null to list files alone
   * @param limit if empty, the JSON has every row and the text has a screenful
   */
  public TopReport(
      ReadHistory history,
      Demand demand,
      Predicate<String> chosen,
      @Nullable UnaryOperator<String> folderOf,
      LineCounts lines,
      OptionalInt limit) {
    List<Row> all =
        Stream.concat(rowsOf(demand.files(), false), rowsOf(history.retired(), true)).toList();
    this.files = all.stream().filter(row -> chosen.test(row.path)).sorted(RANK).toList();
    this.folders = folderOf == null ? null : grouped(files, folderOf);
    this.limit = limit;
    this.lines = lines;
    this.used = history.countedReads();
    this.leftOut = demand.readsLeftOut();
    this.ofDeletedFiles = used - leftOut - all.stream().mapToLong(Row::reads).sum();
  }

  private static Stream<Row> rowsOf(List<FileReads> files, boolean retired) {
    return files.stream()
        .map(file -> new Row(file.path(), (long) file.series().total(), 1, retired));
  }

  private static List<Row> grouped(List<Row> files, UnaryOperator<String> folderOf) {
    Map<String, Row> folders = new TreeMap<>();
    for (Row file : files) {
      String folder = folderOf.apply(file.path);
      folders.merge(folder, new Row(folder, file.reads, 1, file.retired), Row::plus);
    }
    return folders.values().stream().sorted(RANK).toList();
  }

  @Override
  public void printText(PrintWriter out) {
    List<Row> rows = folders == null ? files : folders;
    String noun = folders == null ? "file" : "folder";
    List<Row> shown = rows.stream().limit(limit.orElse(USUAL_TEXT_ROWS)).toList();
    Table table = new Table(">reads", ">share", noun);
    for (Row row : shown) {
      table.add(
          Units.format("%,d", row.reads),
          Units.format("%.1f%%", 100.0 * row.reads / used),
          row.path
              + (folders == null ? "" : "  (" + Units.count(row.files, "file") + ")")
              + (row.retired ? "  (not read since it was renamed)" : ""));
    }
    if (!shown.isEmpty()) {
      table.print(out);
      out.println();
    }
    out.println(
        Units.format(
            "%,d of %s shown. %s in %s.",
            shown.size(),
            Units.count(rows.size(), noun),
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
    JsonFields json = new JsonFields().putEach("files", first(files), TopReport::toJson);
    if (folders != null) {
      json.putEach("folders", first(folders), row -> toJson(row).put("files", row.files));
    }
    return json.put("readsOfDeletedFiles", ofDeletedFiles)
        .put("readsLeftOut", leftOut)
        .put(
            "lines",
            JsonFields.of("read", lines.read())
                .put("used", used)
                .put("malformed", lines.malformed())
                .put("firstMalformed", lines.firstMalformed()));
  }

  private static JsonFields toJson(Row row) {
    return JsonFields.of("path", row.path)
        .put("reads", row.reads)
        .put("retired", row.retired ? true : null);
  }

  private List<Row> first(List<Row> rows) {
    return rows.subList(0, Math.min(limit.orElse(rows.size()), rows.size()));
  }
}
