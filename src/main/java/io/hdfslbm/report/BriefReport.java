package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.load.Workload;
import io.hdfslbm.state.PauseNotice;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A result of a sentence or two. */
public record BriefReport(List<String> lines, JsonFields json) implements Report {
  public static Report ofPause(Optional<PauseNotice> pause) {
    return new BriefReport(
        List.of(
            pause.isPresent()
                ? "Paused. Moves under way finish, and no other starts until \"hdfs-lbm resume\"."
                : "Resumed. Moves may start."),
        JsonFields.of("paused", pause.isPresent())
            .put("pausedSince", pause.map(PauseNotice::since))
            .put("pauseNote", pause.map(PauseNotice::note)));
  }

  public static Report ofProfile(Optional<String> path) {
    String line =
        path.map(where -> "Published the load profile to " + where + ".")
            .orElse("The load profile was not published.");
    return new BriefReport(List.of(line), JsonFields.of("profile", path));
  }

  public static Report ofPage(Path file) {
    return new BriefReport(
        List.of("Saved the report to " + file + "."), JsonFields.of("out", file.toString()));
  }

  public static Report ofSnapshot(Path file, Cluster cluster, Workload workload) {
    int goneFiles = workload.goneFiles();
    int nodes = cluster.nodes().all().size();
    int files = cluster.files().size();
    String saved =
        Units.format(
            "Saved %s and %s to %s.",
            Units.count(nodes, "DataNode"), Units.count(files, "file"), file);
    List<String> lines = new ArrayList<>(List.of(saved));
    if (goneFiles > 0) {
      lines.add("Skipped " + Units.count(goneFiles, "file") + " that had gone.");
    }
    PlanReport.leftOut(workload.readsLeftOut(), workload.reads() + workload.readsLeftOut())
        .ifPresent(lines::add);
    return new BriefReport(
        lines,
        JsonFields.of("out", file.toString())
            .put("nodes", nodes)
            .put("files", files)
            .put("goneFiles", goneFiles)
            .put("readsLeftOut", workload.readsLeftOut()));
  }

  @Override
  public void printText(PrintWriter out) {
    lines.forEach(out::println);
  }

  @Override
  public JsonFields toJson() {
    return json;
  }
}
