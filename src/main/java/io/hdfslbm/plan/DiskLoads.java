package io.hdfslbm.plan;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.LoadLevel;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The modelled read load of the disks before and after a plan, on the nodes that have several.
 *
 * @param count how many such disks there are
 * @param hot how many of them are {@linkplain Yardsticks#HOT hot} before the moves
 * @param busiestAfter over the mean, with each moved block on a usual disk of its target
 * @param listed the busiest before the moves, in that order, and then the slowest
 */
public record DiskLoads(int count, int hot, double busiestAfter, List<Disk> listed) {

  private static final int BUSIEST = 24;
  private static final int SLOWEST = 8;

  /**
   * One disk.
   *
   * @param overMean before the moves
   * @param after with an equal share of each block that its node takes
   */
  public record Disk(
      NodeInfo node, Volume volume, double overMean, LoadLevel before, LoadLevel after) {
    Disk with(LoadLevel newAfter) {
      return new Disk(node, volume, overMean, before, newAfter);
    }

    public String name() {
      return node.nameWith(volume.id());
    }
  }

  /** Call before the search. The result gives the figures once the model has its moves. */
  public static Supplier<DiskLoads> around(Model model) {
    Sites sites = model.blocks().sites();
    Loads loads = model.loads();
    MeanDisks disks = new MeanDisks(model.blocks(), loads);
    int hot = (int) disks.disks().filter(disk -> disks.overMean(disk) >= Yardsticks.HOT).count();
    Map<Integer, Disk> before = new LinkedHashMap<>();
    for (int disk :
        Iterables.concat(
            highest(disks.disks(), disks::overMean, BUSIEST),
            highest(
                disks.disks().filter(each -> sites.diskSlowness(each) > 1),
                sites::diskSlowness,
                SLOWEST))) {
      LoadLevel level = loads.levelOfDisk(disk);
      NodeInfo node = model.blocks().nodes().all().get(sites.node(disk));
      before.put(
          disk,
          new Disk(node, sites.volume(disk).orElseThrow(), disks.overMean(disk), level, level));
    }
    return () ->
        new DiskLoads(
            (int) disks.disks().count(),
            hot,
            busiest(model, disks),
            before.entrySet().stream()
                .map(disk -> disk.getValue().with(loads.levelOfDisk(disk.getKey())))
                .toList());
  }

  private static List<Integer> highest(IntStream disks, IntToDoubleFunction figure, int most) {
    return disks
        .boxed()
        .collect(
            Comparators.greatest(
                most,
                Comparator.<Integer>comparingDouble(figure::applyAsDouble)
                    .thenComparing(Comparator.reverseOrder())));
  }

  /** The loads have a moved block in equal shares, but one disk gets all of it. */
  private static double busiest(Model moved, MeanDisks disks) {
    Blocks blocks = moved.blocks();
    Sites sites = blocks.sites();
    Map<Integer, Double> largest = new HashMap<>();
    blocks.forEachBlockLoad(
        (site, series, weight) -> {
          if (sites.width(site) > 1) {
            largest.merge(site, weight * series.total() * (1 - 1.0 / sites.width(site)), Math::max);
          }
        });
    DoubleStream landed =
        largest.entrySet().stream()
            .mapToDouble(
                site ->
                    sites
                        .disks(site.getKey())
                        .filter(disk -> disks.overMean(disk) > 0)
                        .mapToDouble(
                            disk ->
                                disks.overMean(disk)
                                    + site.getValue() / disks.speedOf(disk) / disks.meanFor(disk))
                        .average()
                        .orElse(0));
    return DoubleStream.concat(landed, disks.disks().mapToDouble(disks::overMean)).max().orElse(0);
  }
}
