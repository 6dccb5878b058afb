package io.hdfslbm.report;

import com.fasterxml.jackson.core.JsonGenerator;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.io.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;

/** What a snapshot holds. */
public record SnapshotReport(Path file, Cluster cluster, int goneFiles) implements Report {
  @Override
  public void printText(PrintWriter out) {
    out.println(
        Printable.of(
            "Saved "
                + Units.count(cluster.nodes().all().size(), "DataNode")
                + " and "
                + Units.count(cluster.files().size(), "file")
                + " to "
                + file
                + "."));
    if (goneFiles > 0) {
      out.println("Skipped " + Units.count(goneFiles, "file") + " that had gone.");
    }
  }

  @Override
  public void writeJson(JsonGenerator json) throws IOException {
    json.writeStringField("out", file.toString());
    json.writeNumberField("nodes", cluster.nodes().all().size());
    json.writeNumberField("files", cluster.files().size());
    json.writeNumberField("goneFiles", goneFiles);
  }
}
