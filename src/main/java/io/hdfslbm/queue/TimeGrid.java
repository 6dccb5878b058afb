package io.hdfslbm.queue;

import com.google.common.primitives.Doubles;
import com.google.common.primitives.Longs;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The window in a few equal periods, each long enough for a queue to settle at its load. */
final class TimeGrid {

  final Window window;
  final int periods;

  /**
   * The seconds of each period in which the cluster was read. A burst in a quiet period queues as
   * if it had lasted.
   */
  private final double[] busySeconds;

  /** Takes the share of each load that is to count. */
  TimeGrid(Blocks blocks, Window window, int periods, ToDoubleFunction<Blocks.Load> share) {
    this.window = window;
    this.periods = periods;
    // Much shorter slots would take the gaps between single reads for quiet times.
    int step =
        (int)
            Longs.constrainToRange(
                Math.max(
                    1000 / window.slot().toMillis(), 1 + (window.slots() - 1) / Window.MAX_SLOTS),
                1,
                window.slots());
    double[] total = new double[1 + (window.slots() - 1) / step];
    blocks
        .loads()
        .forEach(
            load -> {
              double weight = load.weight() * share.applyAsDouble(load);
              for (int i = 0; i < load.series().size(); i++) {
                total[load.series().slot(i) / step] += weight * load.series().reads(i);
              }
            });
    busySeconds = new double[periods];
    Arrays.setAll(
        busySeconds,
        period -> {
          double[] part =
              Arrays.copyOfRange(
                  total,
                  window.firstSlotOf(period, periods) / step,
                  window.firstSlotOf(period + 1, periods) / step);
          double squares = Arrays.stream(part).map(load -> load * load).sum();
          return step
              * slotSeconds()
              * (squares > 0 ? Math.pow(Arrays.stream(part).sum(), 2) / squares : 1);
        });
  }

  /** As many as leave the mean disk enough reads in each. */
  static int periodsFor(Blocks blocks, Window window) {
    double reads = blocks.loads().mapToDouble(load -> load.series().total()).sum();
    return (int)
        Math.max(
            1,
            Doubles.min(
                Window.MOST_PERIODS,
                window.slots(),
                (double) window.length().dividedBy(Periods.PAGE_CACHED),
                reads
                    / (double) Math.max(1, blocks.sites().allDisks().count())
                    / Yardsticks.MANY_READS));
  }

  double slotSeconds() {
    return window.slot().toMillis() / 1000.0;
  }

  double busySeconds(int period) {
    return busySeconds[period];
  }

  int periodOf(int slot) {
    return window.periodOf(slot, periods);
  }

  /** In milliseconds since the epoch. */
  long startOf(int period) {
    return window.start().toEpochMilli()
        + window.firstSlotOf(period, periods) * window.slot().toMillis();
  }

  /** A load's MiB/s while the cluster is busy, in each period. */
  double[] ratesOf(Series series, double weight) {
    double[] rates = new double[periods];
    addTo(rates, series, weight);
    return rates;
  }

  double mibOf(double[] rates) {
    return IntStream.range(0, periods)
        .mapToDouble(period -> rates[period] * busySeconds[period])
        .sum();
  }

  /** The rate that the mean byte meets. */
  double meanOf(double[] rates) {
    double mib = mibOf(rates);
    return mib > 0
        ? IntStream.range(0, periods)
                .mapToDouble(period -> rates[period] * rates[period] * busySeconds[period])
                .sum()
            / mib
        : 0;
  }

  /**
   * The same for every load, by disk and then period. A load on a site of several disks counts with
   * an equal share on each.
   */
  double[][] ratesByDisk(Blocks blocks, ToDoubleFunction<Blocks.Load> share) {
    Sites sites = blocks.sites();
    double[][] bySite = new double[sites.count()][periods];
    blocks
        .loads()
        .forEach(
            load ->
                addTo(
                    bySite[load.site()], load.series(), load.weight() * share.applyAsDouble(load)));
    int disks = (int) sites.allDisks().count();
    for (int site = disks; site < bySite.length; site++) {
      spread(bySite[site], 1, sites, site, bySite);
    }
    return Arrays.copyOf(bySite, disks);
  }

  /** Adds a multiple of a site's figures to its disks, in equal shares. */
  static void spread(double[] byPeriod, double factor, Sites sites, int site, double[][] byDisk) {
    sites
        .disks(site)
        .forEach(
            disk ->
                Arrays.setAll(
                    byDisk[disk],
                    period ->
                        byDisk[disk][period] + factor * byPeriod[period] / sites.width(site)));
  }

  private void addTo(double[] rates, Series series, double weight) {
    double mib = weight * slotSeconds();
    for (int i = 0; i < series.size(); i++) {
      int period = periodOf(series.slot(i));
      rates[period] += mib * series.reads(i) / busySeconds[period];
    }
  }
}
