package io.hdfslbm.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Iterables;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Printable;
import io.hdfslbm.plan.Explanation;
import io.hdfslbm.plan.Explanation.Option;
import io.hdfslbm.plan.Explanation.Place;
import io.hdfslbm.plan.FileLoad;
import io.hdfslbm.rule.Move;
import java.io.IOException;
import java.io.PrintWriter;

/** One file's demand, its blocks, and what stands for and against moving them. */
public record ExplainReport(Explanation explanation) implements Report {
  private static final int TEXT_BLOCKS = 30;

  @Override
  public void printText(PrintWriter out) {
    HdfsFile file = explanation.file();
    out.println(
        Printable.of(
            file.path()
                + ": "
                + Units.bytes(file.length())
                + ", "
                + file.policy().name()
                + ", "
                + Units.count(
                    file.groups().size(), file.policy().isStriped() ? "block group" : "block")
                + "."));
    String window =
        Units.duration(explanation.window().length()) + " from " + explanation.window().start();
    FileLoad demand = explanation.demand();
    out.println(
        demand.reads() == 0
            ? "It was not read in the " + window + ", so no move of it would gain."
            : Units.format(
                "Demand: %s in %s, or %s MiB/s. By load it is number %,d of %s.",
                Units.count(demand.reads(), "read"),
                window,
                Table.figure(demand.load()),
                explanation.rank(),
                Units.count(explanation.filesRead(), "file")));
    if (!explanation.blocks().isEmpty()) {
      printBlocks(out);
    }
    if (!explanation.formerHolders().isEmpty()) {
      printFormerHolders(out);
    }
    if (demand.load() > 0) {
      printAllowed(out);
      printRefused(out);
    }
  }

  private void printBlocks(PrintWriter out) {
    out.println();
    out.println(
        "Its blocks, with loads in MiB/s. The mean DataNode has "
            + Table.figure(explanation.meanNodeLoad())
            + ".");
    Table table =
        new Table(
            ">group", ">index", "kind", ">bytes", "DataNode", "rack", ">its load", ">node's load");
    for (Place place : Iterables.limit(explanation.blocks(), TEXT_BLOCKS)) {
      table.add(
          place.group(),
          place.index(),
          place.parity() ? "parity" : "data",
          Units.bytes(place.bytes()),
          place.node(),
          place.node().rack(),
          Table.figure(place.load()),
          Table.figure(place.nodeLoad()));
    }
    table.print(out);
    if (explanation.blocks().size() > TEXT_BLOCKS) {
      out.println(
          "--format json lists all " + Units.count(explanation.blocks().size(), "block") + ".");
    }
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
          move.source(),
          move.target(),
          Table.figure(option.gain()),
          option.pays() ? "yes" : "no: too small, or too likely chance");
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
          Printable.of(
              "  index "
                  + move.block().index()
                  + " of group "
                  + move.group().id()
                  + " from "
                  + move.source()
                  + " to "
                  + move.target()
                  + ", gain "
                  + Table.figure(option.gain())));
      option
          .verdicts()
          .forEach(
              (rule, verdict) -> {
                if (!verdict.isYes()) {
                  out.println(Printable.of("    " + rule + ": " + verdict.reason()));
                }
              });
    }
  }

  @Override
  public void writeJson(JsonGenerator json) throws IOException {
    json.writeStringField("path", explanation.file().path());
    json.writeNumberField("length", explanation.file().length());
    json.writeStringField("ecPolicy", explanation.file().policy().name());
    json.writeNumberField("reads", explanation.demand().reads());
    json.writeNumberField("load", explanation.demand().load());
    json.writeNumberField("rank", explanation.rank());
    json.writeNumberField("meanNodeLoad", explanation.meanNodeLoad());
    JsonOutput.array(
        json,
        "blocks",
        explanation.blocks(),
        place -> {
          json.writeNumberField("group", place.group());
          json.writeNumberField("index", place.index());
          json.writeNumberField("bytes", place.bytes());
          json.writeStringField("node", place.node().id());
          json.writeStringField("rack", place.node().rack());
          json.writeNumberField("load", place.load());
          json.writeNumberField("nodeLoad", place.nodeLoad());
        });
    JsonOutput.array(
        json,
        "formerHolders",
        explanation.formerHolders(),
        holder -> {
          json.writeStringField("node", holder.node());
          json.writeStringField("until", holder.until().toString());
        });
    JsonOutput.array(json, "moves", explanation.allowed(), option -> write(json, option));
    JsonOutput.array(json, "refused", explanation.refused(), option -> write(json, option));
  }

  private static void write(JsonGenerator json, Option option) throws IOException {
    json.writeNumberField("group", option.move().group().id());
    json.writeNumberField("index", option.move().block().index());
    json.writeStringField("from", option.move().source().id());
    json.writeStringField("to", option.move().target().id());
    json.writeNumberField("gain", option.gain());
    json.writeBooleanField("pays", option.pays());
    JsonOutput.array(
        json,
        "verdicts",
        option.verdicts().entrySet(),
        verdict -> {
          json.writeStringField("rule", verdict.getKey());
          json.writeBooleanField("allowed", verdict.getValue().isYes());
          json.writeStringField("reason", verdict.getValue().reason());
        });
  }
}
