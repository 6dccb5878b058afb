package io.hdfslbm.report;

import com.fasterxml.jackson.core.JsonGenerator;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Optional;

/** Where the load profile was published, if it was. */
public record ProfileReport(Optional<String> path) implements Report {
  @Override
  public void printText(PrintWriter out) {
    out.println(
        path.map(where -> "Published the load profile to " + Printable.of(where) + ".")
            .orElse("The load profile was not published."));
  }

  @Override
  public void writeJson(JsonGenerator json) throws IOException {
    JsonOutput.optional(json, "profile", path.orElse(null));
  }
}
