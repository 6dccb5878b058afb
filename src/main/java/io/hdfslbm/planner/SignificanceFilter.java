package io.hdfslbm.planner;

import com.google.common.primitives.Doubles;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Prices;
import io.hdfslbm.load.Series;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The largest of thousands of measured gains is often luck. So a move must not be chance, and must
 * not rest on one burst.
 */
final class SignificanceFilter implements GainFilter {
  /**
   * The standard errors for one comparison, which chance passes once in 40 tries. A gain that is
   * all in one stretch has 1; even over two, 1.6; over three, 2.2.
   */
  private static final double ERRORS_OF_ONE = 2;

  private final Blocks blocks;
  private final Loads loads;
  private final Prices prices;

  /** The variance of each load, if reads arrive independently. */
  private final Loads variances;

  private final LoadPeriods window;

  /** The window's last stretch, cut up in its turn. */
  private final LoadPeriods tail;

  private final BitSet cannotRecur = new BitSet();
  private final boolean mustRecur;

  /** A peak that comes once a day cannot recur within the window, if that is a day. */
  SignificanceFilter(Model model, boolean mayBeDailyPeak) {
    blocks = model.blocks();
    loads = model.loads();
    prices = model.prices();

    variances = new Loads(blocks, loads.slots(), weight -> weight * weight);
    double[] total = loads.total();
    window = new LoadPeriods(total, 0);
    tail = new LoadPeriods(total, window.startOfLast());
    mustRecur = window.areEnough() && !mayBeDailyPeak;
    IntStream.range(0, blocks.count())
        .filter(block -> window.areEnough() && blocks.series(block).size() < 2)
        .forEach(cannotRecur::set);
  }

  @Override
  public double leastGain(int block) {
    return cannotRecur.get(block) ? Double.POSITIVE_INFINITY : 0;
  }

  @Override
  public double worth(int block, int target, double gain) {
    Series series = blocks.series(block);
    double weight = blocks.weight(block);
    End from = new End(prices.of(block), true);
    End to = new End(prices.of(block, target), false);
    double[] byStretch = new double[window.count()];
    double[] byPartOfTail = new double[tail.count()];
    double variance = 0;
    for (int i = 0; i < series.size(); i++) {
      int slot = series.slot(i);
      double demand = weight * series.reads(i);
      double gainInSlot = demand * (from.costIn(slot, demand) - to.costIn(slot, demand));
      byStretch[window.of(slot)] += gainInSlot;
      if (slot >= window.startOfLast()) {
        byPartOfTail[tail.of(slot)] += gainInSlot;
      }
      variance +=
          demand * demand * (from.varianceIn(slot, weight * demand) + to.varianceIn(slot, 0));
    }
    double all = weight * series.total();
    double cooler = from.costInAll(all) - to.costInAll(all);
    boolean pays =
        (exceeds(cooler, ERRORS_OF_ONE, from.varianceInAll(weight * all) + to.varianceInAll(0))
                || exceeds(gain * loads.slots(), Yardsticks.ERRORS, variance))
            && (!mustRecur
                || recurs(byStretch)
                || isStillGoing(byPartOfTail, gain * loads.slots()));
    if (!pays || from.onDisk == null) {
      return pays ? gain : NOTHING;
    }
    // A disk has few reads in a slot, so the largest gains would be those that luck has swollen.
    double ofMeans = all * cooler / loads.slots() / loads.slots();
    double luck = Yardsticks.ERRORS * Math.sqrt(Math.max(0, variance)) / loads.slots();
    return Doubles.constrainToRange(ofMeans, gain - luck, gain);
  }

  @Override
  public void moved(int block, int from) {
    variances.moved(block, from);
  }

  /** What a unit of a block's demand costs at one end of its move, and how sure that is. */
  private final class End {
    private final Prices.Place place;
    private final int node;
    private final double ofOwnDemand;
    private final double ofNode;
    private final double ofDisk;
    private final double @Nullable [] onDisk;

    End(Prices.Place place, boolean hasTheBlock) {
      this.place = place;
      int site = place.site();
      node = blocks.sites().node(site);
      double own = prices.coupling(site, site);
      ofOwnDemand = prices.slowness(site) / 2 - (hasTheBlock ? own : 0);
      onDisk = blocks.sites().isOneOfSeveral(site) ? variances.ofDisk(site) : null;
      ofNode = Math.pow(onDisk == null ? own : loads.slowness(node) / 2, 2);
      ofDisk = Math.pow(own, 2) - ofNode;
    }

    double costIn(int slot, double demand) {
      return place.at(slot) + ofOwnDemand * demand;
    }

    double costInAll(double demand) {
      return place.sum() + ofOwnDemand * demand;
    }

    /** Without the block's own variance. */
    double varianceIn(int slot, double own) {
      return ofNode * (variances.at(node, slot) - own)
          + (onDisk == null ? 0 : ofDisk * (onDisk[slot] - own));
    }

    double varianceInAll(double own) {
      return ofNode * (variances.sum(node) - own)
          + (onDisk == null ? 0 : ofDisk * (variances.sumOfDisk(place.site()) - own));
    }
  }

  /**
   * A hot spot that began late has had no time to recur, but has lasted and is there at the end.
   */
  private boolean isStillGoing(double[] gainByPartOfTail, double wholeGain) {
    double inTail = Arrays.stream(gainByPartOfTail).sum();
    double last = gainByPartOfTail[gainByPartOfTail.length - 1];
    return tail.areEnough()
        && inTail >= wholeGain / 2
        && last >= inTail / tail.count() / 2
        && recurs(gainByPartOfTail);
  }

  private static boolean recurs(double[] gains) {
    double sum = Arrays.stream(gains).sum();
    double squares = Arrays.stream(gains).map(gain -> Math.pow(gain - sum / gains.length, 2)).sum();
    return exceeds(sum, ERRORS_OF_ONE, squares * gains.length / (gains.length - 1));
  }

  private static boolean exceeds(double value, double errors, double variance) {
    return value > errors * Math.sqrt(Math.max(0, variance));
  }
}
