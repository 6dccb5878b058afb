package io.hdfslbm.plan;

import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.LoadLevel;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.queue.Spot;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Stores a plan as JSON. docs/formats.md describes the fields. */
public final class PlanFile {
  public static final JsonFormat FORMAT = JsonFormat.ofCommand("plan", 1);

  private PlanFile() {}

  /** Reads what is needed to carry the plan out. The rest of the file is for people. */
  public static Plan read(Path file) {
    List<PlannedMove> moves = new ArrayList<>();
    JsonObject root = FORMAT.read(file, "moves", move -> moves.add(readMove(move)));
    return new Plan(
        root.textOrNull("blockPool"),
        root.has("goal") ? root.choice("goal", Goal.values()) : Goal.LOAD,
        moves);
  }

  public static PlannedMove readMove(JsonObject move) {
    if (!move.text("path").startsWith("/")) {
      throw move.invalid("path", "must start with /");
    }
    if (move.text("from").equals(move.text("to"))) {
      throw move.invalid("to", "is the same node as \"from\"");
    }
    return new PlannedMove(
        HdfsPaths.normalize(move.text("path")),
        move.count("fileId", HdfsFile.UNKNOWN_ID),
        move.id("group"),
        move.index("index", EcPolicy.MAX_WIDTH),
        move.text("from").intern(),
        move.textOrNull("fromVolume"),
        move.text("to").intern(),
        move.count("bytes"),
        move.number("gain"));
  }

  /** Reads all that a report shows. */
  public static SavedPlan readSaved(JsonObject plan) {
    return new SavedPlan(
        plan.objects("moves").stream().map(PlanFile::readMove).toList(),
        plan.has("objective") ? plan.object("objective").number("before") : 0,
        plan.has("demand") ? Optional.of(Window.read(plan.object("demand"))) : Optional.empty(),
        plan.optionalObjects("nodes").stream().map(PlanFile::readNode).toList(),
        plan.has("disks")
            ? plan.object("disks").objects("listed").stream().map(PlanFile::readNode).toList()
            : List.of(),
        plan.optionalObjects("hottestFiles").stream()
            .map(
                file ->
                    new FileTotal(
                        file.text("path"),
                        file.count("reads"),
                        file.count("blockReads", 0),
                        file.number("load")))
            .toList(),
        plan.text("reason", ""),
        plan.text("headline", ""));
  }

  private static SavedPlan.Node readNode(JsonObject node) {
    SavedPlan.Node read =
        new SavedPlan.Node(
            node.text("id"),
            node.text("name", node.text("id")),
            node.has("speed") ? node.number("speed") : 1,
            loads(node, "before", "meanBefore"),
            loads(node, "after", "meanAfter"));
    if (read.before().isEmpty()
        || read.before().size() > LoadLevel.BUCKETS
        || read.after().size() != read.before().size()) {
      throw node.invalid(
          "before", "and after must have the same number of loads, from 1 to " + LoadLevel.BUCKETS);
    }
    return read;
  }

  /** A plan may have only the means. */
  private static List<Double> loads(JsonObject node, String overTime, String mean) {
    return node.has(overTime)
        ? Arrays.stream(node.numbers(overTime)).boxed().toList()
        : List.of(node.number(mean));
  }

  public static void write(Path file, Proposal proposal) {
    JsonOutput.save(file, toJson(proposal));
  }

  public static JsonFields toJson(Proposal proposal) {
    Workload.Summary workload = proposal.workload();
    JsonFields demand =
        workload
            .window()
            .toJson()
            .put("reads", workload.reads())
            .put("blockReads", workload.blockReads())
            .put("files", workload.files())
            .put("endedFiles", workload.endedFiles())
            .put("goneFiles", workload.goneFiles())
            .put("readsLeftOut", workload.readsLeftOut())
            .putAll(workload.basis());
    return FORMAT
        .start()
        .put("blockPool", proposal.plan().blockPool())
        .put("algorithm", proposal.algorithm())
        .put("goal", proposal.goal().toString())
        .put("headline", proposal.headline())
        .put("waiting", proposal.waiting().toJson())
        .put("waitingAfter", proposal.waitingAfter().toJson())
        .put("demand", demand)
        .put("objective", proposal.objective())
        .put("bytes", proposal.plan().bytes())
        .put("moves", proposal.plan().moves())
        .put("reason", proposal.reason())
        .put("advice", proposal.advice())
        .put("leftAlone", proposal.leftAlone())
        .putEach(
            "nodes",
            proposal.nodes(),
            load ->
                nodeToJson(load)
                    .putAll(Spot.figuresToJson(proposal.waiting().on(load.node().id()))))
        .put("disks", proposal.disks().count() == 0 ? null : disksToJson(proposal.disks()))
        .put("hottestFiles", proposal.hottestFiles());
  }

  private static JsonFields disksToJson(DiskLoads disks) {
    return JsonFields.of("count", disks.count())
        .put("hot", disks.hot())
        .put("busiestAfter", disks.busiestAfter())
        .putEach(
            "listed",
            disks.listed(),
            disk ->
                JsonFields.of("id", disk.volume().id())
                    .put("name", disk.name())
                    .put("node", disk.node().id())
                    .put("path", disk.volume().path())
                    .put("speed", disk.volume().speed())
                    .put("overMean", disk.overMean())
                    .putAll(levelsToJson(disk.before(), disk.after())));
  }

  private static JsonFields nodeToJson(NodeLoad load) {
    return JsonFields.of("id", load.node().id())
        .put("name", load.node().name())
        .put("rack", load.node().rack())
        .put("speed", load.node().speed())
        .putAll(levelsToJson(load.before(), load.after()));
  }

  private static JsonFields levelsToJson(LoadLevel before, LoadLevel after) {
    return JsonFields.of("meanBefore", before.mean())
        .put("meanAfter", after.mean())
        .put("peakBefore", before.peak())
        .put("peakAfter", after.peak())
        .putFigures("before", before.byBucket())
        .putFigures("after", after.byBucket());
  }
}
