package io.hdfslbm.report;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.common.base.Strings;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.reads.Demand;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The most read blocks of a client trace. The limit is as for {@link TopReport}.
 *
 * @param layout names their files and hosts. Without it, a block cannot be left out by its path.
 */
public record TopBlocksReport(
    Demand demand,
    Optional<Cluster> layout,
    Predicate<String> chosen,
    long seekBytes,
    OptionalInt limit)
    implements Report {
  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Row(
      String block,
      String node,
      @Nullable String host,
      @Nullable String path,
      long reads,
      long bytes) {}

  @Override
  public void printText(PrintWriter out) {
    List<Row> shown = rows(limit.orElse(TopReport.USUAL_TEXT_ROWS));
    Table table =
        new Table(">block reads", ">bytes", "block", "DataNode", layout.isPresent() ? "file" : "");
    shown.forEach(
        row ->
            table.add(
                Units.format("%,d", row.reads),
                Units.bytes(row.bytes),
                row.block,
                Objects.requireNonNullElse(row.host, row.node),
                Strings.nullToEmpty(row.path)));
    table.print(out);
    out.println();
    out.println(
        Units.format(
            "%,d of %s shown, from %s.%s",
            shown.size(),
            Units.count(demand.traffic().size(), "block"),
            Units.count(demand.tracedReads(), "traced read"),
            layout.isPresent()
                ? ""
                : " With -fs or --snapshot, it names their files and hosts, and ranks files by their load."));
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("blocks", rows(limit.orElse(Integer.MAX_VALUE)));
  }

  private List<Row> rows(int most) {
    Map<Long, String> paths = new HashMap<>();
    layout.ifPresent(
        cluster ->
            cluster
                .files()
                .forEach(
                    file -> file.groups().forEach(group -> paths.put(group.id(), file.path()))));
    return demand.traffic().entrySet().stream()
        .map(
            each ->
                new Row(
                    "blk_" + each.getKey().blockId(),
                    each.getKey().node(),
                    layout
                        .flatMap(cluster -> cluster.nodes().find(each.getKey().node()))
                        .map(NodeInfo::name)
                        .orElse(null),
                    paths.get(Demand.groupOf(each.getKey())),
                    (long) each.getValue().reads().total(),
                    (long) each.getValue().bytes().total()))
        .filter(row -> layout.isEmpty() || chosen.test(Objects.requireNonNullElse(row.path, "/")))
        .sorted(
            Comparator.comparingLong((Row row) -> -(row.bytes + seekBytes * row.reads))
                .thenComparing(Row::block)
                .thenComparing(Row::node))
        .limit(most)
        .toList();
  }
}
