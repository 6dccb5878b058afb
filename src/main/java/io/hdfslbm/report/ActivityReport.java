package io.hdfslbm.report;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Advice;
import io.hdfslbm.counters.Activity;
import io.hdfslbm.counters.DiskTimings;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What {@code measure} found, and what it means for the admin.
 *
 * @param disks those that were timed, the busiest first
 * @param opens those that the NameNode served in that time, if it said
 * @param plugins the number of DataNodes whose plugin answered
 */
public record ActivityReport(
    Waiting waiting,
    RemedyList remedies,
    Activity activity,
    List<Activity.Node> disks,
    Map<String, String> nodeOfDisk,
    Nodes nodes,
    Duration length,
    OptionalLong opens,
    int plugins)
    implements Report {
  private static final int TEXT_NODES = 10;

  /** HBase reads 64 KiB at a time. */
  private static final long SMALL_READ_BYTES = 128 << 10;

  @Override
  public void printText(PrintWriter out) {
    verdict().forEach(out::println);
    out.println();
    WaitsTable.print(waiting, out);
    remedies.print(out);
    out.println(
        Units.format(
            "%s in %s. Load is in MiB/s, with seeks counted as bytes.",
            Units.count(activity.reads(), "block read"), Units.duration(length)));
    Table table =
        new Table(
            "DataNode",
            ">block reads",
            ">bytes",
            ">load",
            ">over mean",
            ">ms a read",
            ">busy",
            ">ms waited",
            ">speed",
            "");
    for (Activity.Node node : activity.nodes()) {
      if (activity.nodes().indexOf(node) < TEXT_NODES || isSlow(node)) {
        table.add(
            nodes.nameOf(node.id()),
            Units.format("%,d", node.reads()),
            Units.bytes((long) node.bytes()),
            Table.figure(node.load()),
            Units.format("%.2f", node.overMean()),
            Table.figure(node.millisPerRead()),
            waiting
                .on(node.id())
                .map(level -> Units.format("%.0f%%", 100 * level.utilisation()))
                .orElse(""),
            waiting
                .on(node.id())
                .map(level -> Units.format("%,.1f", level.waitMillis()))
                .orElse(""),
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
        .put("waiting", waiting.toJson())
        .putAll(remedies.toJson())
        .put("opens", opens.isPresent() ? opens.getAsLong() : null)
        .put("plugins", plugins)
        .put("seconds", length.toSeconds())
        .put("reads", activity.reads())
        .put("hottestOverMean", activity.hottestOverMean())
        .put("millisPerRead", activity.millisPerRead())
        .put("disksUnseen", areDisksUnseen() ? true : null)
        .put(
            "disks",
            notableDisks().isEmpty()
                ? null
                : notableDisks().stream().map(this::diskToJson).toList())
        .putEach(
            "nodes",
            activity.nodes(),
            node ->
                new JsonFields()
                    .putAll(node)
                    .put("name", nodes.nameOf(node.id()))
                    .putAll(Spot.figuresToJson(waiting.on(node.id())))
                    .put("hot", node.isHot())
                    .put("slow", isSlow(node))
                    .put("speed", speedOf(node)));
  }

  private JsonFields diskToJson(Activity.Node disk) {
    return JsonFields.of("id", disk.id())
        .put("name", nameOfDisk(disk))
        .put("overMean", disk.overMean())
        .put("hot", disk.isHot())
        .put("speed", speedOfDisk(disk));
  }

  /** The busiest, and those that are slow. */
  private List<Activity.Node> notableDisks() {
    return Stream.concat(
            disks.stream().limit(TEXT_NODES), disks.stream().filter(disk -> speedOfDisk(disk) < 1))
        .distinct()
        .toList();
  }

  private String nodeOf(Activity.Node disk) {
    return requireNonNull(nodeOfDisk.get(disk.id()));
  }

  private String nameOfDisk(Activity.Node disk) {
    return nodes.nameOf(nodeOf(disk), disk.id());
  }

  private double speedOfDisk(Activity.Node disk) {
    return nodes.get(nodeOf(disk)).volume(disk.id()).map(Volume::speed).orElse(1.0);
  }

  /** Whether a node has several disks, and did not say what each served. */
  private boolean areDisksUnseen() {
    Set<String> seen = disks.stream().map(this::nodeOf).collect(Collectors.toSet());
    return activity.nodes().stream()
        .anyMatch(node -> !seen.contains(node.id()) && nodes.get(node.id()).hasSeveralDisks());
  }

  private Stream<String> diskVerdict() {
    long hot = disks.stream().filter(Activity.Node::isHot).count();
    return Stream.concat(
        disks.stream()
            .limit(1)
            .map(
                busiest ->
                    PlanHeadline.heat(
                        "disk", hot, disks.size(), nameOfDisk(busiest), busiest.overMean())),
        PlanHeadline.slowDisks(nodes.all()).stream());
  }

  private double speedOf(Activity.Node node) {
    return nodes.find(node.id()).map(NodeInfo::speed).orElse(1.0);
  }

  private boolean isSlow(Activity.Node node) {
    return speedOf(node) < 1;
  }

  private boolean isLikelyToHelp() {
    return waiting.state() == Waiting.Case.FEW;
  }

  private long hot() {
    return activity.nodes().stream().filter(Activity.Node::isHot).count();
  }

  private List<String> verdict() {
    if (activity.isIdle()) {
      return List.of(
          "The cluster is nearly idle, so there is too little evidence to tell whether readers wait. Measure again when it is busy.");
    }
    String heat =
        PlanHeadline.heat(
            "DataNode",
            hot(),
            activity.nodes().size(),
            nodes.nameOf(activity.nodes().get(0).id()),
            activity.hottestOverMean());
    List<Activity.Node> slow =
        activity.nodes().stream()
            .filter(this::isSlow)
            .sorted(Comparator.comparingDouble(this::speedOf))
            .toList();
    String speed =
        slow.isEmpty()
            ? "No DataNode is slow."
            : Units.format(
                "%s %s slow. %s has the speed %.2f. Check its disks and its network.",
                Units.count(slow.size(), "DataNode"),
                slow.size() == 1 ? "is" : "are",
                nodes.nameOf(slow.get(0).id()),
                speedOf(slow.get(0)));
    return Streams.concat(
            Stream.of(waiting.summary(), heat, speed), diskVerdict(), Stream.of(advice()))
        .toList();
  }

  private boolean streamsStayOpen() {
    return opens.isPresent()
        && StreamReads.exceedOpens((double) activity.reads(), (double) opens.getAsLong());
  }

  private String advice() {
    if (!isLikelyToHelp()) {
      return "Moves would not help now."
          + (streamsStayOpen() ? " " + onOpenStreams() : "")
          + (areDisksUnseen() && waiting.state() == Waiting.Case.NOBODY
              ? " But these counters do not show single disks, and one busy disk among many can hide in its DataNode's mean. \"hdfs-lbm plan\" knows the load of each disk. To see it here: "
                  + DiskTimings.REMEDY
              : "");
    }
    if (streamsStayOpen()) {
      return onOpenStreams();
    }

    Activity.Node busiest = activity.nodes().get(0);
    return opens.isEmpty() && busiest.bytes() < (double) (SMALL_READ_BYTES * busiest.reads())
        ? "\"hdfs-lbm plan\" shows what moves would gain. The reads are small, so they may be on streams that stay open, as HBase's do. "
            + Advice.forOpenStreams(plugins > 0)
        : "hdfs-lbm is likely to help, if those reads are of erasure-coded files. \"hdfs-lbm plan\" shows by how much.";
  }

  private String onOpenStreams() {
    return Units.format(
        "The NameNode saw only %s in that time, so these reads are on streams that stay open, as HBase's do. %s",
        Units.count(opens.getAsLong(), "open"), Advice.forOpenStreams(plugins > 0));
  }
}
