package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.io.JsonFields;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;

/** The most read blocks of a client trace. The limit is as for {@link TopReport}. */
public record TopBlocksReport(Demand demand, OptionalInt limit) implements Report {
  private record Row(String block, String node, long reads, long bytes) {}

  @Override
  public void printText(PrintWriter out) {
    List<Row> shown = rows(limit.orElse(TopReport.USUAL_TEXT_ROWS));
    Table table = new Table(">reads", ">bytes", "block", "DataNode");
    shown.forEach(
        row ->
            table.add(Units.format("%,d", row.reads), Units.bytes(row.bytes), row.block, row.node));
    table.print(out);
    out.println();
    out.println(
        Units.format(
            "%,d of %s shown, from %s. \"hdfs fsck -blockId BLOCK\" names a block's file.",
            shown.size(),
            Units.count(demand.traffic().size(), "block"),
            Units.count(demand.tracedReads(), "traced read")));
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("blocks", rows(limit.orElse(Integer.MAX_VALUE)));
  }

  private List<Row> rows(int most) {
    return demand.traffic().entrySet().stream()
        .map(
            each ->
                new Row(
                    "blk_" + each.getKey().blockId(),
                    each.getKey().node(),
                    (long) each.getValue().reads().total(),
                    (long) each.getValue().bytes().total()))
        .sorted(
            Comparator.comparingLong((Row row) -> -row.reads)
                .thenComparing(Row::block)
                .thenComparing(Row::node))
        .limit(most)
        .toList();
  }
}
