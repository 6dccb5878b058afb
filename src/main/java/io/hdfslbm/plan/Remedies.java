package io.hdfslbm.plan;

import com.google.common.base.Suppliers;
import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.queue.QueueModel;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Says what would help at a queue. Each remedy takes away a share of its load, or gives it back its
 * speed, and the model of the queues says what the wait would be then.
 */
public final class Remedies {
  /** The load that one remedy would take off a queue, as a share of all that it has. */
  record Part(Remedy.Cause cause, String advice, double share) {}

  private static final int MOST_QUEUES = 24;

  private final Waits waits;

  private final Waiting waiting;
  private final Supplier<Remedy> forAFullCluster = Suppliers.memoize(this::moreDisks);

  public Remedies(Waits waits, Waiting waiting) {
    this.waits = waits;

    this.waiting = waiting;
  }

  /** For the longest waits of the cluster, where the files that are read are not known. */
  public List<Remedy.ForQueue> withoutFiles() {
    return of(
        spot -> true,
        spot ->
            List.of(
                new Part(
                    Remedy.Cause.UNEVEN,
                    Units.format(
                        "Spread its reads over the other disks. \"hdfs-lbm explain --node %s --audit-log LOG\" says which files they are of, and how.",
                        spot.nodeName()),
                    1)));
  }

  List<Remedy.ForQueue> of(Predicate<Spot> isWanted, Function<Spot, List<Part>> parts) {
    return waiting.queuesWithWaiting().stream()
        .filter(isWanted)
        .limit(MOST_QUEUES)
        .map(spot -> new Remedy.ForQueue(spot, of(spot, parts.apply(spot))))
        .toList();
  }

  /** A fault comes first, since the other remedies would only work around it. */
  private List<Remedy> of(Spot spot, List<Part> parts) {
    List<Remedy> ofLoad =
        waiting.state() == Waiting.Case.EVERYWHERE
            ? List.of(forAFullCluster.get())
            : parts.stream()
                .map(
                    part ->
                        new Remedy(
                            part.cause,
                            part.advice,
                            Math.min(
                                spot.waitMillis(),
                                Math.max(
                                    waiting.evenMillis(),
                                    waits
                                        .of(waits.disksOf(spot.queue()), 1 - part.share, 1)
                                        .waitMillis()))))
                .sorted(Comparator.comparingDouble(Remedy::waitMillis))
                .toList();
    return Streams.concat(
            ofFault(spot).stream(),
            ofLoad.stream().limit(1),
            ofLoad.stream()
                .skip(1)
                .filter(remedy -> remedy.waitMillis() <= Waiting.RELIEF * spot.waitMillis()))
        .toList();
  }

  /**
   * The disks of a node do not fail together, so if they are all slow, the cause lies elsewhere.
   */
  private Optional<Remedy> ofFault(Spot spot) {
    NodeInfo node = waits.nodes().get(spot.queue().node());
    double ofDisk = node.volume(spot.queue().volume()).map(Volume::speed).orElse(1.0);
    QueueModel.Use use = waits.useOf(waits.disksOf(spot.queue()));
    double slowness = use.slowdown() / node.speed() / ofDisk;
    if (slowness <= 1) {
      return Optional.empty();
    }
    double then = waits.of(waits.disksOf(spot.queue()), 1, slowness).waitMillis();
    if (ofDisk >= 1 && !use.timedAlone()) {
      return Optional.of(
          new Remedy(
              Remedy.Cause.SLOW_NODE,
              Units.format(
                  "Reads on this DataNode take %.1f times as long as their load explains. A disk is failing, or something other than HDFS's reads uses them. \"iostat -x 5\" on its host tells which, and so does a minute of \"hdfs-lbm measure\" if the DataNodes have dfs.datanode.fileio.profiling.sampling.percentage set.",
                  slowness),
              then));
    }
    return Optional.of(
        ofDisk < 1 || (node.speed() < 1 && !node.hasSeveralDisks())
            ? new Remedy(
                Remedy.Cause.SLOW_DISK,
                Units.format(
                    "The disk takes %.1f times as long for a read as a usual one. If \"iostat -x 5\" on its host shows other work there, move that work. Otherwise check the disk with \"smartctl -a\" and \"dmesg\", and replace it.",
                    slowness),
                then)
            : new Remedy(
                Remedy.Cause.OTHER_LOAD,
                Units.format(
                    "Reads there take %.1f times as long as their load explains, so something other than HDFS's reads uses the disks, the memory or the network. That is often YARN's local folders, heavy writes or a backup. Find it with \"iostat -x 5\" and \"pidstat -d 5\" on the host, and move or limit it. If there is none, check the disks with \"smartctl -a\".",
                    slowness),
                then));
  }

  /** Readers who wait ask for less than they would, so these figures are the least. */
  private Remedy moreDisks() {
    int percent = 95;
    while (percent > 5 && waits.ifEven(percent / 100.0).waitMillis() > waiting.leastMillis()) {
      percent -= 5;
    }
    return new Remedy(
        Remedy.Cause.FULL,
        Units.format(
            "The other disks are as busy, so no move helps. It takes at least %d%% more disks, or %d%% fewer reads from them. Add DataNodes and run \"hdfs balancer\", give the hosts more memory for their caches, or put off the jobs that \"hdfs-lbm top --by user --audit-log LOG\" lists first.",
            100 * (100 - percent) / percent, 100 - percent),
        waits.ifEven(percent / 100.0).waitMillis());
  }
}
