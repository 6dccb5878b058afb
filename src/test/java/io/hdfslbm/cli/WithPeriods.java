package io.hdfslbm.cli;

import io.hdfslbm.Stop;
import io.hdfslbm.config.Periods;
import java.io.PrintWriter;

/** Lets tests in other packages shorten the periods that a command waits out. */
public final class WithPeriods {
  private WithPeriods() {}

  public static int run(
      PrintWriter out, PrintWriter err, Stop stop, Periods periods, String... args) {
    return Main.run(out, err, stop, periods, args);
  }
}
