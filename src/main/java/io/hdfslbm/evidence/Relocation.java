package io.hdfslbm.evidence;

import io.hdfslbm.counters.Interval;
import java.util.List;

/** A block that moved at some time, or may have. */
public record Relocation(long group, int index, String from, String to, long bytes, long millis) {
  /** A source counts the bytes of a copy as read. */
  public static List<Interval> copiesOf(List<Relocation> moves) {
    return moves.stream().map(move -> Interval.ofCopy(move.from, move.millis, move.bytes)).toList();
  }
}
