package io.hdfslbm.plan;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Advice;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.io.Printable;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Refusal;
import io.hdfslbm.rule.Rules;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Splits the load of a queue by what it would take to be rid of it. */
final class LoadCauses {
  /**
   * With so many times the copies, a block that fills a disk takes a quarter of each, where nobody
   * waits.
   */
  private static final int SPREAD = 4;

  /** As many as Hadoop gives the files that every task of a job reads. */
  private static final int MOST_REPLICAS = 10;

  /** Load that has the same key has the same remedy, which is worded for its heaviest block. */
  private record Keyed(String key, Remedies.Part part) {}

  private final Waits waits;
  private final Blocks blocks;
  private final Rules rules;
  private final Set<String> endedFiles;
  private final double meanDisk;

  LoadCauses(Waits waits, Rules rules, Set<String> endedFiles) {
    this.waits = waits;
    this.rules = rules;
    this.endedFiles = endedFiles;
    blocks = waits.blocks();
    meanDisk =
        blocks.loads().mapToDouble(load -> load.weight() * load.series().total()).sum()
            / (double) blocks.sites().allDisks().count();
  }

  List<Remedies.Part> at(Spot spot, Waiting waiting) {
    Sites sites = blocks.sites();
    int node = blocks.nodes().positionOf(spot.queue().node());
    Set<Integer> disks = waits.disksOf(spot.queue()).boxed().collect(Collectors.toSet());
    ToDoubleFunction<Blocks.Load> here =
        load ->
            load.weight()
                * load.series().total()
                * (double) sites.disks(load.site()).filter(disks::contains).count()
                / sites.width(load.site());
    List<Blocks.Load> loads =
        blocks
            .loads()
            .filter(load -> sites.node(load.site()) == node && here.applyAsDouble(load) > 0)
            .sorted(Comparator.comparingDouble(here).reversed())
            .toList();
    double all = loads.stream().mapToDouble(here).sum();
    double roomMillis = Waiting.RELIEF * Math.max(waiting.leastMillis(), spot.waitMillis());
    Map<String, Remedies.Part> parts = new LinkedHashMap<>();
    for (Blocks.Load load : loads) {
      Keyed own =
          causeOf(
              load.block(),
              here.applyAsDouble(load) / all,
              here.applyAsDouble(load) / meanDisk,
              roomMillis);
      parts.merge(
          own.key,
          own.part,
          (first, next) ->
              new Remedies.Part(first.cause(), first.advice(), first.share() + next.share()));
    }
    return List.copyOf(parts.values());
  }

  private Keyed causeOf(int block, double share, double overMeanDisk, double roomMillis) {
    if (block < 0) {
      return part(
          Remedy.Cause.UNKNOWN_FILES,
          "Let hdfs-lbm see the reads that belong to no known file. Give it the audit log of every NameNode and Observer, and run a daemon for each nameservice. "
              + Advice.IF_STREAMS_STAY_OPEN,
          share);
    }
    Departure departure = blocks.departure(block);
    String path = departure.file().path();
    if (endedFiles.contains(path)) {
      return part(
          Remedy.Cause.ENDED,
          "Do nothing, since the reads of files such as " + path + " have ended.",
          share);
    }
    if (!blocks.isStriped(block)) {
      int now = departure.group().blocks().size();
      int then = Math.max(now + 1, replicasFor(now * Math.max(2, SPREAD * share)));
      return part(
          Remedy.Cause.REPLICATED,
          Units.format(
              "Give its busiest replicated files more copies to be read from, beginning with \"hdfs dfs -setrep %d %s\". That file has %d now.",
              then, Printable.forShell(path), now),
          share * Math.max(0, 1 - (double) now / then));
    }
    Optional<Refusal> refusal = rules.refusal(departure);
    boolean fits =
        IntStream.range(0, blocks.nodes().all().size())
            .anyMatch(
                target -> {
                  NodeInfo node = blocks.nodes().all().get(target);
                  return !departure.group().isOn(node)
                      && waits.hasRoom(block, target, roomMillis)
                      && (refusal.isPresent() || rules.judgeTarget(departure.to(node)).isYes());
                });
    if (!fits
        && overMeanDisk >= Yardsticks.HOT
        && blocks.nodes().liveCount() > departure.group().width()) {
      int replicas = replicasFor(SPREAD);
      return part(
          Remedy.Cause.TOO_HOT,
          Units.format(
              "One block of %s is too hot for any disk, so a move would only move the queue. Have its readers use a replicated copy in a new FOLDER: \"hdfs dfs -mkdir FOLDER\", \"hdfs ec -setPolicy -replicate -path FOLDER\", and then \"hdfs dfs -D dfs.replication=%d -cp %s FOLDER\".",
              path, replicas, Printable.forShell(path)),
          share * (1 - 1.0 / replicas));
    }
    if (refusal.isPresent()) {
      Refusal rule = refusal.get();
      return new Keyed(
          rule.wayOut(),
          new Remedies.Part(
              Remedy.Cause.HELD_BACK,
              Units.format(
                  "The rule %s keeps its blocks in place, because %s. %s Then run a round.",
                  rule.cause(), rule.reason(), rule.wayOut()),
              share));
    }
    return fits
        ? part(
            Remedy.Cause.MOVABLE,
            "Move its erasure-coded blocks with \"hdfs-lbm run --audit-log LOG\", or leave that to the daemon.",
            share)
        : part(
            Remedy.Cause.FULL,
            "No DataNode that may take its blocks has time to spare. Add DataNodes to its rack, or read less.",
            share);
  }

  private int replicasFor(double wanted) {
    return Math.min(blocks.nodes().liveCount(), Math.min(MOST_REPLICAS, (int) Math.ceil(wanted)));
  }

  private static Keyed part(Remedy.Cause cause, String advice, double share) {
    return new Keyed(cause.name(), new Remedies.Part(cause, advice, share));
  }
}
