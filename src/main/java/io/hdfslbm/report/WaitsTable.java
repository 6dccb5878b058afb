package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.queue.Waiting;
import java.io.PrintWriter;

/** The queues at which readers wait longest. */
final class WaitsTable {
  private static final int ROWS = 5;

  private WaitsTable() {}

  /** Prints nothing if nobody waits. */
  static void print(Waiting waiting, PrintWriter out) {
    if (waiting.waiting() > 0) {
      Table table = new Table("queue", ">busy", ">wait");
      waiting.queuesWithWaiting().stream()
          .limit(ROWS)
          .forEach(
              spot ->
                  table.add(
                      spot.name(),
                      Units.format("%.0f%%", 100 * spot.utilisation()),
                      Waiting.millis(spot.waitMillis())));
      out.println("Where readers wait longest:");
      table.print(out);
      out.println();
    }
  }
}
