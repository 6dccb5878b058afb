package io.hdfslbm.report;

import com.google.common.collect.Iterables;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.lbm.Objective;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.DiskLoads;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A plan: its JSON is the plan file, and its text shows what the moves should achieve. */
public record PlanReport(Proposal proposal, boolean verbose) implements Report {
  private static final int HOTTEST_NODES = 5;
  private static final int COMMONEST_CAUSES = 5;

  @Override
  public void printText(PrintWriter out) {
    new PlanHeadline(proposal).sentences().forEach(out::println);
    proposal.advice().ifPresent(out::println);
    printDemand(out);
    if (!proposal.workload().isEmpty()) {
      out.println();
      WaitsTable.print(proposal.waiting(), out);
      printHottestNodes(out);
      out.println();
      if (proposal.disks().count() > 0) {
        printHottestDisks(out);
        out.println();
      }
      printObjective(out);
    }
    out.println();
    Plan plan = proposal.plan();
    if (plan.moves().isEmpty()) {
      out.println("No moves: " + proposal.reason() + ".");
    } else {
      out.println(
          Units.count(plan.moves().size(), "move") + ", " + Units.bytes(plan.bytes()) + ":");
      printMoves(out);
      out.println("No more: " + proposal.reason() + ".");
    }
    proposal.leftAlone().stream()
        .limit(COMMONEST_CAUSES)
        .forEach(
            cause ->
                out.println(
                    "Left "
                        + Units.count(cause.groups(), "block group")
                        + " alone: "
                        + cause.reason()
                        + "."));
  }

  @Override
  public JsonFields toJson() {
    return PlanFile.toJson(proposal);
  }

  private void printDemand(PrintWriter out) {
    Workload.Summary workload = proposal.workload();
    Window window = workload.window();
    out.println(
        Units.format(
            "Demand: %s of %s in %s from %s, in slots of %s.",
            FileTotal.inWords(workload.reads(), workload.blockReads()),
            Units.count(workload.files(), "file"),
            Units.duration(window.length()),
            window.start(),
            Units.duration(window.slot())));
    if (workload.goneFiles() > 0) {
      out.println("Skipped " + Units.count(workload.goneFiles(), "file") + " that had gone.");
    }
    if (workload.endedFiles() > 0) {
      out.println(
          "Left out " + Units.count(workload.endedFiles(), "file") + " whose reads have ended.");
    }
    leftOut(workload.readsLeftOut(), workload.reads() + workload.readsLeftOut())
        .ifPresent(out::println);
  }

  static Optional<String> leftOut(long leftOut, long all) {
    return leftOut == 0
        ? Optional.empty()
        : Optional.of(
            Units.format(
                "Left out %.1f%% of the reads, those of the least read files. To take in more, give Java a larger heap, or see %s.",
                100.0 * leftOut / all, Keys.MAX_FILES));
  }

  /** Includes the nodes that are hottest afterwards, so that a shifted hot spot shows. */
  private void printHottestNodes(PrintWriter out) {
    List<NodeLoad> nodes = proposal.nodes();
    Stream<NodeLoad> hottestAfter =
        nodes.stream()
            .sorted(Comparator.comparingDouble(load -> -load.after().mean() / load.node().speed()))
            .limit(HOTTEST_NODES);
    Table table =
        new Table("DataNode", "rack", ">mean before", ">after", ">peak before", ">after", ">speed");
    Stream.concat(nodes.stream().limit(HOTTEST_NODES), hottestAfter)
        .distinct()
        .forEach(
            load ->
                table.add(
                    load.node(),
                    load.node().rack(),
                    Table.figure(load.before().mean()),
                    Table.figure(load.after().mean()),
                    Table.figure(load.before().peak()),
                    Table.figure(load.after().peak()),
                    Units.format("%.2f", load.node().speed())));
    out.println("Hottest DataNodes, by modelled load in MiB/s with seeks counted as bytes:");
    table.print(out);
  }

  private void printHottestDisks(PrintWriter out) {
    Table table =
        new Table(
            "disk", ">over mean", ">mean before", ">after", ">peak before", ">after", ">speed");
    for (DiskLoads.Disk disk : Iterables.limit(proposal.disks().listed(), HOTTEST_NODES)) {
      table.add(
          disk.name(),
          Units.format("%.2f", disk.overMean()),
          Table.figure(disk.before().mean()),
          Table.figure(disk.after().mean()),
          Table.figure(disk.before().peak()),
          Table.figure(disk.after().peak()),
          Units.format("%.2f", disk.volume().speed()));
    }
    out.println("Hottest disks:");
    table.print(out);
  }

  private void printObjective(PrintWriter out) {
    Objective objective = proposal.objective();
    out.println(
        Units.format(
            "Objective: %s before, %s after (%.0f%% less).",
            Table.figure(objective.before()),
            Table.figure(objective.after()),
            objective.before() > 0 ? 100 * (1 - objective.after() / objective.before()) : 0));
    if (verbose) {
      out.println(
          Units.format(
              "Lower bound %s; the paper's worst-case ratio is %.2f.",
              Table.figure(objective.lowerBound()), objective.ratio()));
    }
  }

  private void printMoves(PrintWriter out) {
    Nodes nodes = Nodes.of(proposal.nodes().stream().map(NodeLoad::node).toList());
    Table table = new Table(MovesTable.HEADINGS.toArray(String[]::new));
    List<PlannedMove> moves = proposal.plan().moves();
    for (int i = 0; i < moves.size(); i++) {
      table.add(MovesTable.row(i, moves.get(i), nodes::nameOf).toArray());
    }
    table.print(out);
  }
}
