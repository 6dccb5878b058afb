package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.plan.Remedy;
import io.hdfslbm.queue.Waiting;
import java.io.PrintWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What would help at each queue where readers wait, the longest wait first. */
public record RemedyList(List<Remedy.ForQueue> queues) {
  private static final int TEXT_QUEUES = 3;

  /** Advice that was given for one queue is not repeated for the next. */
  void print(PrintWriter out) {
    Set<String> given = new HashSet<>();
    queues.stream()
        .filter(queue -> given.addAll(queue.remedies().stream().map(Remedy::advice).toList()))
        .limit(TEXT_QUEUES)
        .forEachOrdered(
            queue -> {
              out.println(
                  Units.format(
                      "What would help at %s, where a read waits %s:",
                      queue.spot().name(), Waiting.millis(queue.spot().waitMillis())));
              queue
                  .remedies()
                  .forEach(
                      remedy ->
                          out.println(
                              Units.format(
                                  "  %s: %s A read would then wait about %s.",
                                  remedy.cause(),
                                  remedy.advice(),
                                  Waiting.millis(remedy.waitMillis()))));
              out.println();
            });
  }

  JsonFields toJson() {
    return new JsonFields()
        .putEach(
            "remedies", queues, queue -> queue.spot().toJson().put("remedies", queue.remedies()));
  }
}
