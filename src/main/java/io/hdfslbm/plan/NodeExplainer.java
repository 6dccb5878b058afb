package io.hdfslbm.plan;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.NodeExplanation.Fixed;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import io.hdfslbm.rule.Rules;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Asks the planner's own model and rules about the blocks of one DataNode. */
public record NodeExplainer(Model model, Rules rules, Set<String> endedFiles) {
  public NodeExplanation explain(
      NodeInfo node, Workload workload, Goal goal, Optional<Waits> waits, Duration leastWait) {
    Waiting waiting = Waiting.of(waits, leastWait);
    Blocks blocks = model.blocks();
    Loads loads = model.loads();
    int position = blocks.nodes().positionOf(node.id());
    Map<String, Double> files = new HashMap<>();
    Set<String> streamed = new HashSet<>();
    Map<String, Fixed> fixed = new TreeMap<>();
    double erasureCoded = 0;
    double movable = 0;
    for (int block :
        IntStream.range(0, blocks.count())
            .filter(each -> blocks.node(each) == position && loadOf(each) > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(each -> -loadOf(each)))
            .toList()) {
      files.merge(blocks.file(block).path(), loadOf(block), Double::sum);
      if (workload
          .cautions()
          .streamed()
          .containsEntry(blocks.departure(block).group().id(), node.id())) {
        streamed.add(blocks.file(block).path());
      }
      Optional<Fixed> why = whyFixed(block);
      why.ifPresent(each -> fixed.merge(each.cause(), each, Fixed::plus));
      erasureCoded += blocks.isStriped(block) ? loadOf(block) : 0;
      movable += why.isEmpty() ? loadOf(block) : 0;
    }
    double load = loads.sum(position) / loads.slots();
    double ofNoFile = load - files.values().stream().mapToDouble(each -> each).sum();
    if (ofNoFile > 1e-6 * load) {
      fixed.put(
          "no-file",
          new Fixed(
              "no-file",
              "it belongs to no known file; streams that stay open, other nameservices and excluded users cause such load",
              ofNoFile));
    }
    double all = Arrays.stream(loads.total()).sum() / loads.slots();
    MeanDisks disks = new MeanDisks(blocks, loads);
    return new NodeExplanation(
        node,
        workload.summary(endedFiles.size()),
        goal,
        waiting,
        waits.map(each -> remedies(node, each, waiting)).orElse(List.of()),
        load,
        all / Math.max(1, blocks.nodes().liveCount()),
        all > 0 ? load / node.speed() / (all / blocks.nodes().totalSpeed()) : 0,
        blocks
            .sites()
            .disksOf(position)
            .boxed()
            .flatMap(disk -> disks.describe(disk).stream())
            .sorted(Comparator.comparingDouble(disk -> -disk.load()))
            .toList(),
        files,
        streamed,
        erasureCoded,
        movable,
        fixed.values().stream().sorted(Comparator.comparingDouble(each -> -each.load())).toList());
  }

  private List<Remedy.ForQueue> remedies(NodeInfo node, Waits waits, Waiting waiting) {
    LoadCauses causes = new LoadCauses(waits, rules, endedFiles);
    return new Remedies(waits, waiting)
        .of(spot -> spot.queue().node().equals(node.id()), spot -> causes.at(spot, waiting));
  }

  private Optional<Fixed> whyFixed(int block) {
    Blocks blocks = model.blocks();
    double load = loadOf(block);
    if (!blocks.isStriped(block)) {
      return Optional.of(
          new Fixed("replicated", "it is on replicated blocks, which never move", load));
    }
    if (endedFiles.contains(blocks.file(block).path())) {
      return Optional.of(new Fixed("ended", "the reads of its files have ended", load));
    }
    return rules
        .refusal(blocks.departure(block))
        .map(refusal -> new Fixed(refusal.cause(), refusal.reason(), load));
  }

  private double loadOf(int block) {
    return model.blocks().weight(block)
        * model.blocks().series(block).total()
        / model.loads().slots();
  }
}
