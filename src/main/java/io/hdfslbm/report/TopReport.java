package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.reads.ReadHistory;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The most read files, or their folders or tables. Retired files come after all others. */
public final class TopReport implements Report {
  static final int USUAL_TEXT_ROWS = 20;

  private static final Comparator<Row> RANK =
      Comparator.comparing(Row::retired)
          .thenComparingDouble(row -> -row.load)
          .thenComparingLong(row -> -row.reads);

  /** How files are put together. The noun names a group, and its plural their list in JSON. */
  public record Grouping(
      String noun, Function<Stream<String>, UnaryOperator<String>> givenAllPaths) {}

  /**
   * The load that exact counts show.
   *
   * @param files in MiB/s, by path
   */
  public record Loads(Map<String, Double> files, Window window, LoadBasis basis) {}

  private record Row(String path, long reads, double load, int files, boolean retired) {
    Row plus(Row other) {
      return new Row(
          path,
          reads + other.reads,
          load + other.load,
          files + other.files,
          retired && other.retired);
    }
  }

  private final List<Row> files;
  private final Optional<Grouping> grouping;
  private final List<Row> rows;
  private final Optional<Loads> loads;
  private final OptionalInt limit;
  private final LineCounts lines;
  private final long used;
  private final long ofDeletedFiles;
  private final long leftOut;

  /**
   * Ranks the chosen files of the history's last window, which is {@code demand}.
   *
   * @param limit if empty, the JSON has every row and the text has a screenful
   */
  public TopReport(
      ReadHistory history,
      Demand demand,
      Optional<Loads> loads,
      Predicate<String> chosen,
      Optional<Grouping> grouping,
      LineCounts lines,
      OptionalInt limit) {
    Map<String, Double> unlisted = new TreeMap<>(loads.map(Loads::files).orElse(Map.of()));
    List<Row> all = new ArrayList<>();
    for (boolean retired : List.of(false, true)) {
      for (FileReads file : retired ? history.retired() : demand.files()) {
        double load = Objects.requireNonNullElse(unlisted.remove(file.path()), 0.0);
        all.add(new Row(file.path(), (long) file.series().total(), load, 1, retired && load == 0));
      }
    }
    unlisted.forEach((path, load) -> all.add(new Row(path, 0, load, 1, false)));
    this.files = all.stream().filter(row -> chosen.test(row.path)).sorted(RANK).toList();
    this.grouping = grouping;
    this.rows =
        grouping
            .map(by -> grouped(files, by.givenAllPaths.apply(all.stream().map(Row::path))))
            .orElse(files);
    this.loads = loads;
    this.limit = limit;
    this.lines = lines;
    this.used = history.countedReads();
    this.leftOut = demand.readsLeftOut();
    this.ofDeletedFiles = used - leftOut - all.stream().mapToLong(Row::reads).sum();
  }

  private static List<Row> grouped(List<Row> files, UnaryOperator<String> groupOf) {
    Map<String, Row> groups = new TreeMap<>();
    for (Row file : files) {
      String group = groupOf.apply(file.path);
      groups.merge(group, new Row(group, file.reads, file.load, 1, file.retired), Row::plus);
    }
    return groups.values().stream().sorted(RANK).toList();
  }

  @Override
  public void printText(PrintWriter out) {
    String noun = grouping.map(Grouping::noun).orElse("file");
    List<Row> shown = rows.stream().limit(limit.orElse(USUAL_TEXT_ROWS)).toList();
    double allLoad =
        loads.stream()
            .flatMap(each -> each.files.values().stream())
            .mapToDouble(each -> each)
            .sum();
    Table table =
        loads.isPresent()
            ? new Table(">MiB/s", ">share", ">opens", noun)
            : new Table(">opens", ">share", noun);
    for (Row row : shown) {
      String reads = Units.format("%,d", row.reads);
      String name =
          row.path
              + (grouping.isEmpty() ? "" : "  (" + Units.count(row.files, "file") + ")")
              + (row.retired ? "  (not read since it was renamed)" : "");
      if (loads.isPresent()) {
        table.add(Table.figure(row.load), share(row.load, allLoad), reads, name);
      } else {
        table.add(reads, share((double) row.reads, (double) used), name);
      }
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
            Units.count(used, "open"),
            Units.count(lines.read(), "line")));
    loads.ifPresent(
        each ->
            out.println(
                PlanHeadline.basis(each.basis)
                    + " It is that of the "
                    + Units.duration(each.window.length())
                    + " from "
                    + Units.time(each.window.start())
                    + "."));
    PlanReport.leftOut(leftOut, used).ifPresent(out::println);
    if (ofDeletedFiles > 0) {
      out.println(
          "Not listed: "
              + Units.count(ofDeletedFiles, "open")
              + " of files since deleted or overwritten.");
    }
  }

  static String share(double part, double whole) {
    return Units.format("%.1f%%", whole > 0 ? 100 * part / whole : 0);
  }

  @Override
  public JsonFields toJson() {
    JsonFields json = new JsonFields().putEach("files", first(files), this::toJson);
    grouping.ifPresent(
        by -> json.putEach(by.noun + "s", first(rows), row -> toJson(row).put("files", row.files)));
    return json.put("readsOfDeletedFiles", ofDeletedFiles)
        .put("readsLeftOut", leftOut)
        .put(
            "lines",
            JsonFields.of("read", lines.read())
                .put("used", used)
                .put("malformed", lines.malformed())
                .put("firstMalformed", lines.firstMalformed()));
  }

  private JsonFields toJson(Row row) {
    return JsonFields.of("path", row.path)
        .put("reads", row.reads)
        .put("load", loads.map(any -> row.load))
        .put("retired", row.retired ? true : null);
  }

  private List<Row> first(List<Row> all) {
    return all.subList(0, Math.min(limit.orElse(all.size()), all.size()));
  }
}
