package io.hdfslbm.simulate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/** Made-up workloads: reads arrive at random, at a steady rate. */
public enum Synthetic {
  /** The nth most popular object is read 1/n as often as the first. */
  ZIPF,
  /** Every object is as popular as any other, so there is no hot spot to find. */
  UNIFORM,
  /** As {@link #ZIPF}, but other objects are popular in every fourth window. */
  SHIFTING;

  /** Keeps a workload well under {@link Trace#MAX_READS}. */
  public static final int MAX_OBJECTS = 50_000;

  private static final int WINDOWS = 11;
  private static final int READS_PER_OBJECT_AND_WINDOW = 20;

  /** Eleven windows, as in the paper. */
  public Trace.Builder draw(List<String> paths, Duration window, Random random) {
    int objects = paths.size();
    double[] cumulative =
        IntStream.rangeClosed(1, objects)
            .mapToDouble(rank -> this == UNIFORM ? 1 : 1.0 / rank)
            .toArray();
    Arrays.parallelPrefix(cumulative, Double::sum);
    List<String> names = new ArrayList<>(paths);
    Collections.shuffle(names, random);
    Trace.Builder trace = new Trace.Builder(Optional::of);
    for (int turn = 0; turn < WINDOWS; turn++) {
      if (this == SHIFTING && turn % 4 == 0) {
        Collections.shuffle(names, random);
      }
      for (long i = 0; i < (long) READS_PER_OBJECT_AND_WINDOW * objects; i++) {
        int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[objects - 1]);
        trace.add(
            names.get(found >= 0 ? found : -found - 1),
            turn * window.toMillis() + random.nextLong(window.toMillis()));
      }
    }
    return trace;
  }
}
