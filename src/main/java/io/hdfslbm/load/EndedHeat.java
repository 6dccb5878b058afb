package io.hdfslbm.load;

import com.google.common.primitives.Doubles;
import io.hdfslbm.config.Yardsticks;
import java.time.Duration;
import java.util.stream.IntStream;

/** Tells heat that is over, as after a compaction or a job, from heat that comes and goes. */
public final class EndedHeat {
  private static final Duration LEAST_CALM = Duration.ofMinutes(10);

  /** The calm must be this many times the longest between two times of heat. */
  private static final int GAPS = 4;

  /** With reads in fewer slots than this, a file has shown no habit. */
  private static final int LEAST_SLOTS = 8;

  private EndedHeat() {}

  /**
   * The file as if it had always been read as it has since its heat ended. It is the very same if
   * there was no such end.
   */
  public static FileLoad removedFrom(FileLoad file, Window window) {
    Series reads = file.activity();
    if (reads.size() < LEAST_SLOTS || window.spansADay()) {
      return file;
    }
    if (hasEnded(reads, window)) {
      return file.with(series -> Series.EMPTY);
    }
    // Single slots have too few reads to tell heat from a trickle.
    int width = (int) Math.max(1, LEAST_CALM.dividedBy(GAPS).dividedBy(window.slot()));
    double[] inPart = new double[1 + window.slots() / width];
    IntStream.range(0, reads.size()).forEach(i -> inPart[reads.slot(i) / width] += reads.reads(i));
    double peak = Doubles.max(inPart);
    for (double least : new double[] {peak / 4, peak / 2}) {
      Series heat = reads.where(slot -> inPart[slot / width] > least);
      if (hasEnded(heat, window)) {
        SlotRange hot = SlotRange.of(heat);
        double then = reads.where(hot::has).total();
        double asSince =
            reads.from(hot.last() + 1).total()
                / (window.slots() - 1 - hot.last())
                * (hot.last() - hot.first() + 1);
        if (then - asSince > Yardsticks.ERRORS * Math.sqrt(then + asSince)) {
          return file.with(
              series -> series.outside(hot).plus(asSince / then, series.where(hot::has)));
        }
      }
    }
    return file;
  }

  private static boolean hasEnded(Series heat, Window window) {
    int calm = window.slots() - 1 - heat.slot(heat.size() - 1);
    return window.slot().multipliedBy(calm).compareTo(LEAST_CALM) >= 0
        && IntStream.range(1, heat.size())
            .allMatch(i -> GAPS * (heat.slot(i) - heat.slot(i - 1)) <= calm);
  }
}
