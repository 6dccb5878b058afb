package io.hdfslbm.report;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.PrintWriter;

/** The result of a command, in each form. */
public interface Report {
  void printText(PrintWriter out);

  /** Writes fields into an object that is already open. */
  void writeJson(JsonGenerator json) throws IOException;

  /** Only for a report that is one table. */
  default void printCsv(PrintWriter out) {
    throw new UnsupportedOperationException();
  }

  /** This report and then the other. Their JSON fields must differ. */
  default Report and(Report other) {
    Report first = this;
    return new Report() {
      @Override
      public void printText(PrintWriter out) {
        first.printText(out);
        out.println();
        other.printText(out);
      }

      @Override
      public void writeJson(JsonGenerator json) throws IOException {
        first.writeJson(json);
        other.writeJson(json);
      }
    };
  }
}
