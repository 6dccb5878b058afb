package io.hdfslbm.planner;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.plan.MeanDisks;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Blocks leave only the disks at which readers wait, for disks at which they wait far less, and as
 * long as the copies take a small share of each disk's time.
 */
final class WaitFilter implements GainFilter {
  /** A disk that is more than nine tenths busy has no more than this to spare. */
  private static final double SHARE_FOR_COPIES = 0.1;

  private final Blocks blocks;
  private final Sites sites;
  private final Waits waits;
  private final LandingRisk risk;
  private final double enoughMillis;
  private final double mostSeconds;
  private final double[] copySeconds;

  /** The wait at each site, as of the last block that left it. */
  private final double[] millisAt;

  /** The sites that blocks are still to leave. */
  private final BitSet waiting = new BitSet();

  private final BitSet nodesWithWaiting = new BitSet();

  /** On a busy cluster it spares the search the blocks for which no node has room. */
  private double leastMillisOnArrival;

  WaitFilter(Model model, Waits waits, Settings settings) {
    this.waits = waits;
    blocks = model.blocks();
    sites = blocks.sites();
    risk = new LandingRisk(model, new MeanDisks(blocks, model.loads()));
    double leastMillis = (double) settings.get(Keys.MIN_WAIT).toMillis();
    enoughMillis = Waiting.RELIEF * leastMillis;
    mostSeconds = SHARE_FOR_COPIES * (double) settings.get(Keys.INTERVAL).toSeconds();
    copySeconds = new double[sites.count()];
    millisAt = IntStream.range(0, sites.count()).mapToDouble(waits::measuredMillis).toArray();

    blocks
        .loads()
        .filter(load -> load.block() >= 0)
        .mapToInt(Blocks.Load::site)
        .distinct()
        .filter(site -> millisAt[site] >= leastMillis)
        .forEach(waiting::set);
    waiting.stream().map(sites::node).forEach(nodesWithWaiting::set);
    leastMillisOnArrival = waits.leastMillisOnArrival();
  }

  /** Why no more blocks are to leave any disk, if that is so. */
  Optional<String> reasonToStop() {
    if (!waiting.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        IntStream.range(0, copySeconds.length)
                .anyMatch(site -> isSpent(site) && waits.measuredMillis(site) >= enoughMillis)
            ? "more copies would take over a tenth of a disk's time in one "
                + Keys.INTERVAL
                + ", so the next round goes on"
            : "readers no longer wait at any disk that has a block which was read");
  }

  @Override
  public double leastGain(int block) {
    int site = blocks.site(block);
    return waiting.get(site) && mostMillisAfter(site) >= leastMillisOnArrival
        ? 0
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double leastGainOn(int node) {
    return nodesWithWaiting.get(node) ? 0 : Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean survivesLanding(int block, int target, double gain) {
    // On a busy cluster most nodes lack the room, which is also the quickest to tell.
    return waits.hasRoom(block, target, mostMillisAfter(blocks.site(block)))
        && !isSpent(blocks.landing(block, target))
        && risk.isWorthIt(block, target, gain, false);
  }

  @Override
  public double worth(int block, int target, double gain) {
    return gain;
  }

  @Override
  public void moved(int block, int from) {
    waits.moved(block, from);
    for (int site : new int[] {from, blocks.site(block)}) {
      copySeconds[site] += waits.secondsToCopy(site, blocks.bytes(block));
      risk.update(sites.node(site));
    }
    leastMillisOnArrival = waits.leastMillisOnArrival();
    millisAt[from] = waits.measuredMillis(from);
    if (millisAt[from] < enoughMillis || isSpent(from)) {
      waiting.clear(from);
      nodesWithWaiting.set(sites.node(from), sites.on(sites.node(from)).anyMatch(waiting::get));
    }
  }

  /** The longest that a block of this site may wait at its target. */
  private double mostMillisAfter(int site) {
    return Math.max(enoughMillis, Waiting.RELIEF * millisAt[site]);
  }

  private boolean isSpent(int site) {
    return copySeconds[site] > mostSeconds * sites.width(site);
  }
}
