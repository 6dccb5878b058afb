package io.hdfslbm.load;

import java.time.Duration;
import java.util.stream.IntStream;

/**
 * Tells a file that nobody reads any more, as after a compaction, from one that is merely quiet.
 */
public final class EndedHeat {

  private static final Duration LEAST_SILENCE = Duration.ofMinutes(10);

  /** The silence must be this many times the longest between the file's reads. */
  private static final int GAPS = 4;

  /** With reads in fewer slots than this, a file has shown no habit. */
  private static final int LEAST_SLOTS = 8;

  private EndedHeat() {}

  public static boolean of(FileLoad file, Window window) {
    Series reads = file.activity();
    if (reads.size() < LEAST_SLOTS || window.spansADay()) {
      return false;
    }
    int silence = window.slots() - 1 - reads.slot(reads.size() - 1);
    return window.slot().multipliedBy(silence).compareTo(LEAST_SILENCE) >= 0
        && IntStream.range(1, reads.size())
            .allMatch(i -> GAPS * (reads.slot(i) - reads.slot(i - 1)) <= silence);
  }
}
