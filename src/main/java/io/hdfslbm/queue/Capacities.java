package io.hdfslbm.queue;

import com.google.common.primitives.Doubles;
import io.hdfslbm.lbm.Sites;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the load at which each disk would be always busy: the one at which its queue has as many
 * reads in flight as were measured.
 */
final class Capacities {
  /** Each halves the logarithm of a range of 2^80. */
  private static final int STEPS = 24;

  /** What one disk showed in some periods, in MiB/s, under so much load. */
  private record Reading(double capacity, double load) {}

  private final TimeGrid grid;
  private final Sites sites;
  private final double[][] all;
  private final double[][] missed;
  private final double[] expected;
  private final List<List<Reading>> readings;
  private final boolean[] timedAlone;

  /** With any less capacity, the model's load would spend more time on a disk than was measured. */
  private final double[] least;

  /**
   * Takes the loads by disk and period.
   *
   * @param expected each disk's speed beside the others of its node, for where only the node was
   *     timed
   */
  Capacities(
      TimeGrid grid,
      Sites sites,
      MeasuredTimes times,
      double[][] all,
      double[][] missed,
      double[] expected) {
    this.grid = grid;
    this.sites = sites;
    this.all = all;
    this.missed = missed;
    this.expected = expected;
    timedAlone = new boolean[all.length];
    least = new double[all.length];
    readings = Stream.<List<Reading>>generate(ArrayList::new).limit(all.length).toList();
    IntStream.range(0, times.nodes.size())
        .parallel()
        .filter(node -> times.nodes.get(node).isEnough())
        .forEach(node -> read(node, times));
  }

  /**
   * The capacity that the disk did not reach for this share of its load, or NaN if it was not
   * measured. A quantile is not swayed by a pause, a copy or a slow client. But near the limit a
   * small error in it or in the load would multiply the wait, so the measured total bounds it.
   */
  double quantile(int disk, double share) {
    double left = share * readings.get(disk).stream().mapToDouble(Reading::load).sum();
    for (Reading each :
        readings.get(disk).stream()
            .sorted(Comparator.comparingDouble(Reading::capacity))
            .toList()) {
      left -= each.load;
      if (left <= 0) {
        return Math.max(each.capacity, least[disk]);
      }
    }
    return Double.NaN;
  }

  /** Otherwise it has a share of the time of its node. */
  boolean wasTimedAlone(int disk) {
    return timedAlone[disk];
  }

  private void read(int node, MeasuredTimes times) {
    MeasuredTimes.Node measured = times.nodes.get(node);
    int[] disks = sites.disksOf(node).toArray();
    boolean byDisk =
        Arrays.stream(disks)
            .anyMatch(
                disk -> sites.volume(disk).isPresent() && Doubles.max(times.ofDisks[disk]) > 0);
    Arrays.stream(disks).forEach(disk -> timedAlone[disk] = byDisk || disks.length == 1);
    int[][] together =
        byDisk
            ? Arrays.stream(disks).mapToObj(disk -> new int[] {disk}).toArray(int[][]::new)
            : new int[][] {disks};
    double[] spent = new double[together.length];
    BitSet used = new BitSet();
    for (int first = 0; first < grid.periods; first += measured.stride) {
      int[] periods =
          IntStream.range(first, Math.min(grid.periods, first + measured.stride)).toArray();
      double seconds = sum(measured.seconds, periods);
      double ofAll =
          Arrays.stream(disks).mapToDouble(disk -> sum(times.ofDisks[disk], periods)).sum();
      // The model says how the load lies on the disks, and the measurement how much there was.
      double scale =
          sum(measured.load, periods)
              / Arrays.stream(disks).mapToDouble(disk -> mibOf(all[disk], periods, measured)).sum();
      boolean isShared = byDisk && seconds > 0;
      if (!(scale > 0 && Double.isFinite(scale)) || (isShared && ofAll == 0)) {
        continue;
      }
      used.set(first, first + periods.length);
      for (int i = 0; i < together.length; i++) {
        double own = isShared ? seconds * sum(times.ofDisks[disks[i]], periods) / ofAll : seconds;
        spent[i] += own;
        double capacity = solve(together[i], periods, measured, scale, own);
        for (int disk : together[i]) {
          double load = scale * mibOf(missed[disk], periods, measured);
          if (load > 0) {
            readings.get(disk).add(new Reading(capacity * expected[disk], load));
          }
        }
      }
    }
    for (int i = 0; i < together.length; i++) {
      double capacity = solve(together[i], used.stream().toArray(), measured, 1, spent[i]);
      Arrays.stream(together[i]).forEach(disk -> least[disk] = capacity * expected[disk]);
    }
  }

  /**
   * The capacity of these disks, for each unit of their expected speed, at which they spend so many
   * seconds on reads.
   */
  private double solve(
      int[] disks, int[] periods, MeasuredTimes.Node measured, double scale, double seconds) {
    double low = 0x1p-40;
    double high = 0x1p40;
    for (int step = 0; step < STEPS; step++) {
      double middle = Math.sqrt(low * high);
      double spent = 0;
      for (int disk : disks) {
        for (int period : periods) {
          spent +=
              measured.covered[period]
                  * grid.busySeconds(period)
                  * QueueLaw.inFlight(scale * missed[disk][period] / (middle * expected[disk]));
        }
      }
      if (spent > seconds) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  private double mibOf(double[] rates, int[] periods, MeasuredTimes.Node measured) {
    return Arrays.stream(periods)
        .mapToDouble(period -> rates[period] * grid.busySeconds(period) * measured.covered[period])
        .sum();
  }

  private static double sum(double[] byPeriod, int[] periods) {
    return Arrays.stream(periods).mapToDouble(period -> byPeriod[period]).sum();
  }
}
