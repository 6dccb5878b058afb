package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Advice;
import io.hdfslbm.demand.StreamReads;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.metrics.Activity;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;

/**
 * What {@code measure} found, and what it means for the admin.
 *
 * @param opens those that the NameNode served in that time, if it said
 */
public record ActivityReport(Activity activity, Nodes nodes, Duration length, OptionalLong opens)
    implements Report {
  private static final int TEXT_NODES = 10;

  /** HBase reads 64 KiB at a time. */
  private static final long SMALL_READ_BYTES = 128 << 10;

  @Override
  public void printText(PrintWriter out) {
    verdict().forEach(out::println);
    out.println();
    out.println(
        Units.format(
            "%s in %s. Load is in MiB/s, with seeks counted as bytes.",
            Units.count(activity.reads(), "block read"), Units.duration(length)));
    Table table =
        new Table(
            "DataNode", ">reads", ">bytes", ">load", ">over mean", ">ms a read", ">speed", "");
    for (Activity.Node node : activity.nodes()) {
      if (activity.nodes().indexOf(node) < TEXT_NODES || isSlow(node)) {
        table.add(
            nodes.nameOf(node.id()),
            Units.format("%,d", node.reads()),
            Units.bytes((long) node.bytes()),
            Table.figure(node.load()),
            Units.format("%.2f", node.overMean()),
            Table.figure(node.millisPerRead()),
            Units.format("%.2f", speedOf(node)),
            node.isHot() ? "hot" : isSlow(node) ? "slow" : "");
      }
    }
    table.print(out);
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("verdict", String.join(" ", verdict()))
        .put("likelyToHelp", isLikelyToHelp() && !streamsStayOpen())
        .put("opens", opens.isPresent() ? opens.getAsLong() : null)
        .put("seconds", length.toSeconds())
        .put("reads", activity.reads())
        .put("hottestOverMean", activity.hottestOverMean())
        .put("millisPerRead", activity.millisPerRead())
        .putEach(
            "nodes",
            activity.nodes(),
            node ->
                new JsonFields()
                    .putAll(node)
                    .put("name", nodes.nameOf(node.id()))
                    .put("hot", node.isHot())
                    .put("slow", isSlow(node))
                    .put("speed", speedOf(node)));
  }

  private double speedOf(Activity.Node node) {
    return nodes.find(node.id()).map(NodeInfo::speed).orElse(1.0);
  }

  private boolean isSlow(Activity.Node node) {
    return node.isSlow() || speedOf(node) < 1;
  }

  private boolean isLikelyToHelp() {
    return hot() > 0 || activity.nodes().stream().anyMatch(node -> speedOf(node) < 1);
  }

  private long hot() {
    return activity.nodes().stream().filter(Activity.Node::isHot).count();
  }

  private List<String> verdict() {
    if (activity.isIdle()) {
      return List.of(
          "The cluster is nearly idle, so no DataNode is hot, and moves would not help now. Measure again when it is busy.");
    }
    String heat =
        PlanVerdict.heat(
            hot(),
            activity.nodes().size(),
            nodes.nameOf(activity.nodes().get(0).id()),
            activity.hottestOverMean());
    List<Activity.Node> slow =
        activity.nodes().stream()
            .filter(this::isSlow)
            .sorted(Comparator.comparingDouble(Activity.Node::slowness).reversed())
            .toList();
    String speed =
        slow.isEmpty()
            ? "No DataNode is slow."
            : Units.format(
                "%s %s slow without being hot. %s takes %.1f times as long as the others for the same work. Check its disks and its network.",
                Units.count(slow.size(), "DataNode"),
                slow.size() == 1 ? "is" : "are",
                nodes.nameOf(slow.get(0).id()),
                slow.get(0).slowness());
    return List.of(heat, speed, advice());
  }

  private boolean streamsStayOpen() {
    return opens.isPresent()
        && StreamReads.exceedOpens((double) activity.reads(), (double) opens.getAsLong());
  }

  private String advice() {
    if (!isLikelyToHelp()) {
      return "The load is already even, so hdfs-lbm is unlikely to help.";
    }
    if (streamsStayOpen()) {
      return Units.format(
          "The NameNode saw only %s in that time, so these reads are on streams that stay open, as HBase's do. %s",
          Units.count(opens.getAsLong(), "open"), Advice.FOR_OPEN_STREAMS);
    }
    Activity.Node busiest = activity.nodes().get(0);
    return opens.isEmpty() && busiest.bytes() < (double) (SMALL_READ_BYTES * busiest.reads())
        ? "\"hdfs-lbm plan\" shows what moves would gain. The reads are small, so they may be on streams that stay open, as HBase's do. "
            + Advice.FOR_OPEN_STREAMS
        : "hdfs-lbm is likely to help, if those reads are of erasure-coded files. \"hdfs-lbm plan\" shows by how much.";
  }
}
