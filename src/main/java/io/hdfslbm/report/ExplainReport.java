package io.hdfslbm.report;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.plan.Explanation;
import io.hdfslbm.plan.Explanation.Option;
import io.hdfslbm.plan.Explanation.Place;
import io.hdfslbm.plan.Goal;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.rule.Move;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.Optional;

/** One file's demand, its blocks, and what stands for and against moving them. */
public record ExplainReport(Explanation explanation) implements Report {
  private static final int TEXT_BLOCKS = 30;

  @Override
  public void printText(PrintWriter out) {
    HdfsFile file = explanation.file();
    out.println(explanation.waiting().summary());
    explanation.blocks().stream()
        .filter(place -> !place.parity())
        .map(Place::node)
        .max(
            Comparator.comparingDouble(
                node -> explanation.waiting().on(node.id()).map(Spot::waitMillis).orElse(0.0)))
        .ifPresent(
            node ->
                explanation
                    .waiting()
                    .summaryOf(node)
                    .ifPresent(
                        worst ->
                            out.println(
                                worst
                                    + " No other holder of this file's data is worse."
                                    + (explanation.waiting().queuesWithWaiting().stream()
                                            .anyMatch(spot -> spot.queue().node().equals(node.id()))
                                        ? " \"hdfs-lbm explain --node "
                                            + node
                                            + "\" says what would help there."
                                        : ""))));
    out.println(
        file.path()
            + ": "
            + Units.bytes(file.length())
            + ", "
            + file.policy().name()
            + ", "
            + Units.count(file.groups().size(), file.policy().isStriped() ? "block group" : "block")
            + ".");
    String window =
        Units.duration(explanation.window().length()) + " from " + explanation.window().start();
    FileTotal demand = explanation.demand();
    out.println(
        demand.reads() == 0
            ? "It was not read in the " + window + ", so no move of it would gain."
            : Units.format(
                "Demand: %s in %s, or %s MiB/s. By load it is number %,d of %s.",
                FileTotal.inWords(demand.reads(), demand.blockReads()),
                window,
                Table.figure(demand.load()),
                explanation.rank(),
                Units.count(explanation.filesRead(), "file")));
    if (explanation.ended()) {
      out.println("Its reads have ended, so auto does not move it or count its load.");
    }
    out.println(PlanHeadline.basis(explanation.basis()));
    explanation.goal().noteOnLoads(explanation.waiting()).ifPresent(out::println);
    explanation
        .reader()
        .ifPresent(kind -> out.println("Its readers are taken to " + habitOf(kind) + "."));
    if (!explanation.blocks().isEmpty()) {
      printBlocks(out);
    }
    if (!explanation.formerHolders().isEmpty()) {
      printFormerHolders(out);
    }
    if (!file.policy().isStriped()) {
      out.println();
      out.println("It is replicated, and only erasure-coded blocks move.");
    } else if (demand.load() > 0) {
      printAllowed(out);
      printRefused(out);
    }
  }

  private static String habitOf(ReaderKind kind) {
    return switch (kind) {
      case SPLIT -> "read one split for each open, or a small file whole";
      case SCAN -> "scan it from start to end";
      case PARQUET -> "be Parquet tasks, which read the footer and some columns";
      case ORC -> "be ORC tasks, which read the tail, the indexes and some columns";
      case COLUMNAR -> "be tasks of a columnar table, which read both ends and some columns";
    };
  }

  private void printBlocks(PrintWriter out) {
    out.println();
    out.println(
        "Its blocks, with loads in MiB/s. The mean DataNode has "
            + Table.figure(explanation.meanNodeLoad())
            + ".");
    Table table =
        new Table(
            ">group",
            ">index",
            "kind",
            ">bytes",
            "DataNode",
            "rack",
            ">its load",
            ">node's load",
            ">speed");
    for (Place place : Iterables.limit(explanation.blocks(), TEXT_BLOCKS)) {
      table.add(
          place.group(),
          place.index(),
          place.parity() ? "parity" : "data",
          Units.bytes(place.bytes()),
          place.node().nameWith(place.disk().map(disk -> disk.volume().id()).orElse(null)),
          place.node().rack(),
          Table.figure(place.load()),
          Table.figure(place.nodeLoad()),
          Units.format("%.2f", place.node().speed()));
    }
    table.print(out);
    explanation.blocks().stream()
        .limit(TEXT_BLOCKS)
        .filter(place -> place.load() > 0)
        .flatMap(place -> hotDisk(place).stream())
        .distinct()
        .forEach(out::println);
    if (explanation.blocks().size() > TEXT_BLOCKS) {
      out.println(
          "--format json lists all " + Units.count(explanation.blocks().size(), "block") + ".");
    }
  }

  private static Optional<String> hotDisk(Place place) {
    return place
        .disk()
        .filter(disk -> disk.overMean() >= Yardsticks.HOT)
        .map(
            disk ->
                Units.format(
                    "The disk %s is hot. It has %s MiB/s at the speed %.2f, which is %.1f times the mean.",
                    place.node().nameWith(disk.volume().id()),
                    Table.figure(disk.load()),
                    disk.volume().speed(),
                    disk.overMean()));
  }

  private void printFormerHolders(PrintWriter out) {
    out.println();
    out.println(
        "These DataNodes gave up blocks of the file, so open streams may take them for dead:");
    Table table = new Table("DataNode", "counts until");
    explanation
        .formerHolders()
        .forEach(holder -> table.add(holder.name(), Units.time(holder.until())));
    table.print(out);
  }

  private void printAllowed(PrintWriter out) {
    out.println();
    if (explanation.allowed().isEmpty()) {
      out.println("No allowed move would gain.");
      return;
    }
    out.println("Its best moves, each as the first of a plan:");
    Table table = new Table(">group", ">index", "from", "to", ">gain", "worth making");
    for (Option option : explanation.allowed()) {
      Move move = option.move();
      table.add(
          move.group().id(),
          move.block().index(),
          move.source().nameWith(move.block().volume()),
          move.target(),
          Table.figure(option.gain()),
          option.pays()
              ? "yes"
              : "no: "
                  + (explanation.goal() == Goal.LOAD
                      ? "too small, or too likely chance"
                      : "it saves too little waiting"));
    }
    table.print(out);
  }

  private void printRefused(PrintWriter out) {
    if (!explanation.refused().isEmpty()) {
      out.println();
      out.println("Its best refused moves. The rules that are not named allow them.");
    }
    for (Option option : explanation.refused()) {
      Move move = option.move();
      out.println(
          Units.format(
              "  index %s of group %s from %s to %s, gain %s",
              move.block().index(),
              move.group().id(),
              move.source(),
              move.target(),
              Table.figure(option.gain())));
      option
          .verdicts()
          .forEach(
              (rule, verdict) -> {
                if (!verdict.isYes()) {
                  out.println("    " + rule + ": " + verdict.reason());
                }
              });
    }
  }

  @Override
  public JsonFields toJson() {
    HdfsFile file = explanation.file();
    return JsonFields.of("path", file.path())
        .put("length", file.length())
        .put("ecPolicy", file.policy().name())
        .put("reads", explanation.demand().reads())
        .put("blockReads", explanation.demand().blockReads())
        .put("load", explanation.demand().load())
        .putAll(explanation.basis())
        .put("reader", explanation.reader().map(kind -> Ascii.toLowerCase(kind.name())))
        .put("ended", explanation.ended() ? true : null)
        .put("waiting", explanation.waiting().toJson())
        .put("rank", explanation.rank())
        .put("meanNodeLoad", explanation.meanNodeLoad())
        .putEach("blocks", explanation.blocks(), ExplainReport::placeToJson)
        .put("formerHolders", explanation.formerHolders())
        .putEach("moves", explanation.allowed(), ExplainReport::optionToJson)
        .putEach("refused", explanation.refused(), ExplainReport::optionToJson);
  }

  private static JsonFields placeToJson(Place place) {
    return JsonFields.of("group", place.group())
        .put("index", place.index())
        .put("bytes", place.bytes())
        .put("node", place.node().id())
        .put("rack", place.node().rack())
        .put("speed", place.node().speed())
        .put("load", place.load())
        .put("nodeLoad", place.nodeLoad())
        .put("volume", place.disk().map(disk -> disk.volume().id()))
        .put("volumePath", place.disk().map(disk -> disk.volume().path()))
        .put("volumeLoad", place.disk().map(Explanation.Disk::load))
        .put("volumeOverMean", place.disk().map(Explanation.Disk::overMean));
  }

  private static JsonFields optionToJson(Option option) {
    Move move = option.move();
    return JsonFields.of("group", move.group().id())
        .put("index", move.block().index())
        .put("from", move.source().id())
        .put("fromVolume", move.block().volume())
        .put("to", move.target().id())
        .put("gain", option.gain())
        .put("pays", option.pays())
        .putEach(
            "verdicts",
            option.verdicts().entrySet(),
            verdict ->
                JsonFields.of("rule", verdict.getKey())
                    .put("allowed", verdict.getValue().isYes())
                    .put("reason", verdict.getValue().reason()));
  }
}
