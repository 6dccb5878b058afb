package io.hdfslbm.report;

import io.hdfslbm.io.JsonFields;
import java.io.PrintWriter;

/** The result of a command, in each form. */
public interface Report {
  /** The writer escapes control characters, so paths need no care. */
  void printText(PrintWriter out);

  JsonFields toJson();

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
      public JsonFields toJson() {
        return first.toJson().putAll(other.toJson());
      }
    };
  }
}
