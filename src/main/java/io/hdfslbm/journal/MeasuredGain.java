package io.hdfslbm.journal;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hdfslbm.io.JsonObject;
import org.jspecify.annotations.Nullable;

/**
 * A round's verdict, and what the DataNodes' counters showed before and after its moves.
 *
 * @param reason sentences on the verdict, which name no file
 */
public record MeasuredGain(
    Level before,
    Level after,
    Verdict verdict,
    String reason,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Waited waited) {
  /**
   * The cluster over some time.
   *
   * @param seconds 0 if these are the totals since the DataNodes started
   * @param hottestOverMean the load of the busiest node over that of the mean node
   * @param millisPerRead the time that DataNodes spent on a block read
   */
  public record Level(long seconds, long reads, double hottestOverMean, double millisPerRead) {
    private static Level read(JsonObject json) {
      return new Level(
          json.count("seconds"),
          json.count("reads"),
          json.number("hottestOverMean"),
          json.number("millisPerRead"));
    }
  }

  static MeasuredGain read(JsonObject json) {
    return new MeasuredGain(
        Level.read(json.object("before")),
        Level.read(json.object("after")),
        json.has("verdict") ? json.choice("verdict", Verdict.values()) : Verdict.UNKNOWN,
        json.textOrEmpty("reason"),
        Waited.readFrom(json));
  }
}
