package io.hdfslbm.queue;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Misses;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Workload;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Fits the model of the queues to the measured times. docs/algorithm.md gives the steps. */
public final class QueueFit {
  /**
   * A disk waits as it does for the worst quarter of its load, and is slow only if it is so for all
   * but the best.
   */
  private static final double QUARTER = 0.25;

  /** Healthy disks differ by up to this factor, as the inner and outer tracks of one do. */
  private static final double SLOW = 2;

  /** The least for a median that one odd disk cannot decide. */
  private static final int LEAST_PEERS = 3;

  /** Any storage but DISK and ARCHIVE, beside a spinning disk of its node. */
  private static final double SPEED_OF_FLASH = 20;

  /**
   * One disk. Its load and the part that missed are in MiB, and the other figures in MiB/s.
   *
   * @param given its speed as the admin gave it
   * @param rate of its misses, as the mean one finds it
   * @param capacity NaN if it was not measured
   * @param atBest its capacity if the misses were as many as they can have been
   */
  private record Disk(
      Queue queue,
      String type,
      double given,
      double load,
      double missed,
      double rate,
      double capacity,
      double atBest,
      boolean timedAlone) {
    boolean isMeasured() {
      return !Double.isNaN(capacity);
    }
  }

  private final Misses misses;
  private final TypicalRead read;
  private final int periods;
  private final List<Disk> disks;

  private QueueFit(Misses misses, TypicalRead read, int periods, List<Disk> disks) {
    this.misses = misses;
    this.periods = periods;
    this.read = read;
    this.disks = disks;
  }

  /**
   * Empty if no time is known.
   *
   * @param nodes with the speeds that the admin gave
   * @param lastMoves by a node's id, when a block last moved to or from it
   */
  public static Optional<QueueFit> of(
      Nodes nodes, Workload workload, ReadCost cost, Timings timings, Map<String, Long> lastMoves) {
    if (timings.ofNodes().intervals().isEmpty() && workload.exact().isEmpty()) {
      return Optional.empty();
    }
    Blocks blocks = new Blocks(nodes, workload, cost, Misses.ALL);
    Sites sites = blocks.sites();
    int periods = TimeGrid.periodsFor(blocks, workload.window());
    MeasuredTimes times =
        new MeasuredTimes(
            blocks,
            workload,
            new TimeGrid(blocks, workload.window(), periods, load -> 1),
            timings,
            lastMoves,
            cost.seekBytes());
    if (!times.areKnown()) {
      return Optional.empty();
    }
    TypicalRead read =
        TypicalRead.of(
            times.sum(node -> node.reads), times.sum(node -> node.bytes), cost.seekBytes());
    Misses misses = new MissesChoice(blocks, workload.window(), times, read).best();
    ToDoubleFunction<Blocks.Load> missShare = load -> MissesChoice.shareOf(misses, sites, load);
    TimeGrid grid = new TimeGrid(blocks, workload.window(), periods, missShare);
    double[][] all = grid.ratesByDisk(blocks, load -> 1);
    double[][] missed = misses.knowsOfCache() ? grid.ratesByDisk(blocks, missShare) : all;
    Capacities capacities =
        new Capacities(
            grid,
            sites,
            times,
            all,
            missed,
            sites
                .allDisks()
                .mapToDouble(disk -> speedOfType(typeOf(sites, disk)) / sites.diskSlowness(disk))
                .toArray());
    return Optional.of(
        new QueueFit(
            misses,
            read,
            periods,
            sites
                .allDisks()
                .mapToObj(
                    disk -> {
                      double load = grid.mibOf(all[disk]);
                      double ofMisses = grid.mibOf(missed[disk]);
                      return new Disk(
                          sites.queue(disk),
                          typeOf(sites, disk),
                          speedOf(nodes, sites.queue(disk)),
                          load,
                          ofMisses,
                          grid.meanOf(missed[disk]),
                          capacities.quantile(disk, QUARTER),
                          capacities.quantile(disk, 1 - QUARTER)
                              * (misses.counted() ? 1 : load / ofMisses),
                          capacities.wasTimedAlone(disk));
                    })
                .toList()));
  }

  /**
   * A disk is slow if it takes far longer than a usual disk would, than most others do, and than
   * those that serve more. If most disks of a node are, it is the node.
   */
  public SpeedEstimate slow(Instant now) {
    Map<String, SpeedEstimate.Finding> nodes = new HashMap<>();
    Map<String, SpeedEstimate.Finding> volumes = new HashMap<>();
    Map<String, List<Disk>> peers = measuredByType();
    Map<String, Double> usual =
        ImmutableMap.copyOf(Maps.transformValues(peers, QueueFit::medianOf));
    disks.stream()
        .collect(Collectors.groupingBy(disk -> disk.queue.node()))
        .forEach(
            (node, own) -> {
              Map<Disk, Double> speeds =
                  Maps.filterValues(
                      Maps.toMap(
                          own,
                          disk ->
                              disk.isMeasured()
                                  ? speedOf(
                                      disk,
                                      requireNonNull(peers.get(disk.type)),
                                      requireNonNull(usual.get(disk.type)))
                                  : 1),
                      speed -> speed < 1);
              if (2 * speeds.size() > own.size()) {
                nodes.put(
                    node,
                    new SpeedEstimate.Finding(Quantiles.median().compute(speeds.values()), now));
              } else {
                speeds.forEach(
                    (disk, speed) ->
                        Optional.ofNullable(disk.queue.volume())
                            .ifPresent(
                                volume ->
                                    volumes.put(volume, new SpeedEstimate.Finding(speed, now))));
              }
            });
    return new SpeedEstimate(nodes, volumes);
  }

  /** Takes the nodes with their final speeds, and the least wait that is to be relieved. */
  public QueueModel model(Nodes rated, Duration relieved) {
    Map<String, List<Disk>> peers = measuredByType();
    Map<String, Double> ofBusiest =
        ImmutableMap.copyOf(
            Maps.transformValues(
                peers,
                all -> {
                  Disk busiest = Collections.max(all, Comparator.comparingDouble(Disk::rate));
                  return busiest.capacity / speedOf(rated, busiest.queue);
                }));
    Map<String, Double> usual =
        ImmutableMap.copyOf(Maps.transformValues(peers, QueueFit::medianOf));
    Map<Queue, QueueModel.Service> services = new HashMap<>();
    Map<Queue, Double> factors = new HashMap<>();
    Map<Queue, QueueModel.Use> uses = new HashMap<>();
    for (Disk disk : disks) {
      double speed = speedOf(rated, disk.queue);
      double proven =
          speed * ofBusiest.getOrDefault(disk.type, read.usualCapacity() * speedOfType(disk.type));
      QueueModel.Service own =
          new QueueModel.Service(
              disk.capacity,
              Math.min(disk.capacity, proven),
              read.millisAt(disk.capacity) * (isOfMisses(disk) ? 1 : disk.missed / disk.load),
              true);
      boolean waits =
          disk.isMeasured()
              && own.waitAt(disk.rate / disk.capacity) >= (double) relieved.toMillis();
      double assumed =
          disk.isMeasured() ? Math.min(proven, disk.capacity * disk.load / disk.missed) : proven;
      services.put(
          disk.queue,
          waits || isOfMisses(disk)
              ? own
              : new QueueModel.Service(
                  assumed, assumed, read.millisAt(assumed), disk.isMeasured()));
      if (waits) {
        factors.put(
            disk.queue,
            Doubles.constrainToRange(
                Math.min(proven, speed * requireNonNull(usual.get(disk.type))) / disk.capacity,
                1,
                1 / SpeedEstimate.LEAST_SPEED));
      }
      uses.merge(
          disk.queue,
          new QueueModel.Use(
              disk.load,
              disk.missed,
              slowdownOf(disk, factors.getOrDefault(disk.queue, 1.0)),
              disk.timedAlone),
          QueueModel.Use::plus);
    }
    // The load on a node's unknown disk is spread over them all.
    disks.stream()
        .collect(
            Collectors.groupingBy(
                disk -> disk.queue.node(),
                Collectors.averagingDouble(disk -> factors.getOrDefault(disk.queue, 1.0))))
        .forEach((node, mean) -> factors.put(new Queue(node, null), mean));
    return new QueueModel(
        new Misses(misses.counted(), misses.keptSeconds(), factors), periods, services, uses);
  }

  /** Where nothing is known of the cache, the other disks may only be serving more from theirs. */
  private double slowdownOf(Disk disk, double factor) {
    boolean knowsMisses = misses.counted() || disk.missed < disk.load;
    double sure = knowsMisses ? factor : Math.min(factor, read.usualCapacity() / disk.capacity);
    return sure >= SLOW ? sure : 1;
  }

  /**
   * Otherwise its time is that of all its reads, and a miss is only known to take no less than the
   * mean one of those.
   */
  private boolean isOfMisses(Disk disk) {
    return disk.isMeasured() && (read.isPlausible(disk.capacity) || disk.missed >= disk.load);
  }

  private double speedOf(Disk disk, List<Disk> ofType, double usual) {
    double atBest = disk.atBest / disk.given;
    if (SLOW * atBest > Math.min(usual, read.usualCapacity())) {
      return 1;
    }
    List<Disk> busier =
        ofType.stream()
            .filter(
                other ->
                    !other.queue.node().equals(disk.queue.node())
                        && other.missed >= disk.missed * (1 - QUARTER))
            .toList();
    double speed = busier.size() < LEAST_PEERS ? 1 : atBest / Math.min(usual, medianOf(busier));
    return SLOW * speed <= 1 ? speed : 1;
  }

  private Map<String, List<Disk>> measuredByType() {
    return disks.stream().filter(Disk::isMeasured).collect(Collectors.groupingBy(Disk::type));
  }

  private static double medianOf(List<Disk> disks) {
    return Quantiles.median()
        .compute(disks.stream().mapToDouble(disk -> disk.capacity / disk.given).toArray());
  }

  private static double speedOf(Nodes nodes, Queue queue) {
    return nodes.get(queue.node()).speedOf(queue.volume());
  }

  static String typeOf(Sites sites, int disk) {
    return sites.volume(disk).map(Volume::type).orElse(NodeInfo.DEFAULT_STORAGE_TYPE);
  }

  private static double speedOfType(String type) {
    return type.equals(NodeInfo.DEFAULT_STORAGE_TYPE) || type.equals("ARCHIVE")
        ? 1
        : SPEED_OF_FLASH;
  }
}
