package io.hdfslbm.planner;

import io.hdfslbm.Units;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Prices;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Window;
import io.hdfslbm.profile.UsualDisk;
import java.time.Duration;

/**
 * A copy is itself a long read of a busy disk. So a move must save far more waiting, while its heat
 * lasts, than the copy causes.
 */
final class PaybackFilter implements GainFilter {
  /** The saving is a forecast and the copy is certain, so the margin is wide. */
  private static final double LEAST_PAYBACK = 10;

  private final Blocks blocks;
  private final Prices prices;
  private final Window window;
  private final long seekBytes;
  private final Duration heatLasts;

  PaybackFilter(Model model, Window window, ReadCost cost, Duration heatLasts) {
    blocks = model.blocks();
    prices = model.prices();
    this.window = window;
    seekBytes = cost.seekBytes();
    this.heatLasts = heatLasts;
  }

  @Override
  public double worth(int block, int target, double gain) {
    double mib = (double) (blocks.bytes(block) + seekBytes) / Units.MIB;
    double seconds =
        ((double) heatLasts.toMillis() - (double) blocks.bytes(block) / UsualDisk.BYTES_PER_MILLI)
            / 1000;
    return gain * seconds
            >= LEAST_PAYBACK * (harm(prices.of(block), mib) + harm(prices.of(block, target), mib))
        ? gain
        : NOTHING;
  }

  /** What so many MiB in one slot add to the objective, times their duration. */
  private double harm(Prices.Place place, double mib) {
    return mib
        * (place.sum() / window.slots()
            + mib * 1000 / (double) window.slot().toMillis() / 2 * prices.slowness(place.site()));
  }
}
