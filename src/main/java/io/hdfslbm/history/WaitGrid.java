package io.hdfslbm.history;

import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import io.hdfslbm.queue.Spot;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.DoubleStream;

/**
 * The history in a size that a page can show: each DataNode's longest wait in each part of the
 * time.
 */
public final class WaitGrid {
  /** One for each hour of a whole week. */
  public static final int COLUMNS = 168;

  /** A queue at its worst. */
  public record Peak(Instant start, QueueRecord.Worst queue) {}

  private final Instant end;
  private Instant start;
  private final Map<String, double[]> rows = new HashMap<>();
  private final Map<String, Peak> peaks = new HashMap<>();

  private WaitGrid(Instant end) {
    this.end = end;
    start = end;
  }

  /** From the first record of the week until now. */
  public static WaitGrid of(QueueHistory history, Instant now) throws IOException {
    WaitGrid grid = new WaitGrid(now);
    history.forEach(now.minus(QueueHistory.KEPT), now, grid::add);
    return grid;
  }

  private void add(QueueRecord record) {
    start = rows.isEmpty() ? record.start() : start;
    int first = columnOf(record.start());
    int last = columnOf(record.end().minusMillis(1));
    for (Spot spot : record.nodes()) {
      double[] row =
          rows.computeIfAbsent(
              spot.nodeName(), name -> DoubleStream.generate(() -> -1).limit(COLUMNS).toArray());
      for (int column = first; column <= last; column++) {
        row[column] = Math.max(row[column], spot.waitMillis());
      }
    }
    record
        .worst()
        .forEach(
            queue ->
                peaks.merge(
                    queue.spot().nodeName(),
                    new Peak(record.start(), queue),
                    BinaryOperator.maxBy(
                        Comparator.comparingDouble(peak -> peak.queue.spot().waitMillis()))));
  }

  private int columnOf(Instant time) {
    return Ints.constrainToRange((int) (COLUMNS * shareAt(time)), 0, COLUMNS - 1);
  }

  /** Where a time lies, from 0 at the start to 1 at the end. */
  public double shareAt(Instant time) {
    return (double) Duration.between(start, time).toMillis()
        / (double) Duration.between(start, end).toMillis();
  }

  public Instant start() {
    return start;
  }

  public Instant end() {
    return end;
  }

  /** By the name of a DataNode, in milliseconds. A figure under 0 is not known. */
  public Map<String, List<Double>> rows() {
    return Maps.transformValues(rows, Doubles::asList);
  }

  /** One for each DataNode at which readers waited, the longest wait first. */
  public List<Peak> peaks() {
    return peaks.values().stream()
        .sorted(Comparator.comparing(peak -> peak.queue.spot(), Spot.LONGEST_FIRST))
        .toList();
  }
}
