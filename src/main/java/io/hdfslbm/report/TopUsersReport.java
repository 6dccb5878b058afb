package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/**
 * The users with the most opens, in the place of a list of files. The limit is as for {@link
 * TopReport}.
 */
public record TopUsersReport(Map<String, Long> opens, TopReport files, OptionalInt limit)
    implements Report {
  private record Row(String user, long reads) {}

  @Override
  public void printText(PrintWriter out) {
    long all = opens.values().stream().mapToLong(each -> each).sum();
    List<Row> shown = rows(limit.orElse(TopReport.USUAL_TEXT_ROWS));
    Table table = new Table(">opens", ">share", "user");
    shown.forEach(
        row ->
            table.add(
                Units.format("%,d", row.reads),
                TopReport.share((double) row.reads, (double) all),
                row.user));
    table.print(out);
    out.println();
    out.println(
        Units.format(
            "%,d of %s shown, with %s in all.",
            shown.size(), Units.count(opens.size(), "user"), Units.count(all, "open")));
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("users", rows(limit.orElse(Integer.MAX_VALUE))).putAll(files.toJson());
  }

  private List<Row> rows(int most) {
    return opens.entrySet().stream()
        .map(each -> new Row(each.getKey(), each.getValue()))
        .sorted(Comparator.comparingLong((Row row) -> -row.reads).thenComparing(Row::user))
        .limit(most)
        .toList();
  }
}
