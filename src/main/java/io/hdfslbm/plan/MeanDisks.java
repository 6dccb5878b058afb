package io.hdfslbm.plan;

import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Sites;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The utilisation of the mean disk of each storage type, which a disk is hot against. Moves keep to
 * a type, so a busy SSD is not hot merely for being one. Where most nodes have one disk, such a
 * disk is no more than its node, and has no say.
 */
public final class MeanDisks {
  private final Sites sites;
  private final Loads loads;
  private final int[] disks;
  private final Map<String, Double> sumByType = new HashMap<>();
  private final Map<String, Double> speedByType = new HashMap<>();

  public MeanDisks(Blocks blocks, Loads loads) {
    this.loads = loads;
    sites = blocks.sites();
    disks =
        sites
            .allDisks()
            .filter(disk -> isCounted(disk) && !blocks.nodes().all().get(sites.node(disk)).isDead())
            .toArray();
    for (int disk : disks) {
      sumByType.merge(typeOf(disk), loads.sumOfDisk(disk), Double::sum);
      speedByType.merge(typeOf(disk), speedOf(disk), Double::sum);
    }
  }

  /** Whether the site is one known disk, and says more than its node does. */
  public boolean isCounted(int site) {
    return (sites.isOneOfSeveral(site) || sites.usualDisks() > 1) && sites.volume(site).isPresent();
  }

  /** Those that are counted, on live nodes. */
  public IntStream disks() {
    return Arrays.stream(disks);
  }

  /** The utilisation of the mean disk of this one's type, summed over the slots. */
  public double meanFor(int disk) {
    return sumByType.getOrDefault(typeOf(disk), 0.0) / speedByType.getOrDefault(typeOf(disk), 1.0);
  }

  /** As the loads are now, or 0 for a site that is not counted. */
  public double overMean(int site) {
    return isCounted(site) && meanFor(site) > 0 ? loads.utilisationOfDisk(site) / meanFor(site) : 0;
  }

  /** Empty for a site that is not counted. */
  Optional<Explanation.Disk> describe(int site) {
    return sites
        .volume(site)
        .filter(volume -> isCounted(site))
        .map(
            volume ->
                new Explanation.Disk(
                    volume, loads.sumOfDisk(site) / loads.slots(), overMean(site)));
  }

  /** With that of its node. */
  public double speedOf(int disk) {
    return 1 / (sites.diskSlowness(disk) * loads.slowness(sites.node(disk)));
  }

  private String typeOf(int disk) {
    return sites.volume(disk).orElseThrow().type();
  }
}
