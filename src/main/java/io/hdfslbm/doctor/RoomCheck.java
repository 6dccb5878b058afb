package io.hdfslbm.doctor;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.rule.Decision;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Rules;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Whether the nodes and racks let the groups that were read move. */
final class RoomCheck {
  /** Groups to try the rules on; they stand for the rest. */
  private static final int SAMPLE = 500;

  private final Cluster cluster;
  private final Nodes nodes;
  private final Rules rules;

  RoomCheck(Cluster cluster, Limits limits) {
    this.cluster = cluster;
    this.nodes = cluster.nodes();
    this.rules = new Rules(nodes, limits, Cautions.NONE);
  }

  Finding run(List<EcPolicy> enabled) {
    List<NodeInfo> inService = nodes.all().stream().filter(NodeInfo::isInService).toList();
    long racks = inService.stream().map(NodeInfo::rack).distinct().count();
    String size =
        Units.count(inService.size(), "DataNode")
            + " in "
            + Units.count(racks, "rack")
            + " are in service.";
    List<HdfsFile> striped = cluster.stripedFiles().toList();
    Optional<EcPolicy> tooWide =
        (striped.isEmpty() ? enabled.stream() : striped.stream().map(HdfsFile::policy))
            .filter(policy -> policy.width() >= inService.size())
            .max(Comparator.comparingInt(EcPolicy::width));
    String addNodes =
        tooWide
            .map(
                policy ->
                    Units.format(
                        "A full stripe of %s needs %s DataNodes to have one to move to. Add nodes, or use a narrower policy.",
                        policy.name(), policy.width() + 1))
            .orElse("");
    if (striped.isEmpty()) {
      return Finding.warning(
          "room",
          size + " No erasure-coded file is known to have been read.",
          tooWide.isPresent()
              ? addNodes
              : "Only erasure-coded blocks move; \"hdfs-lbm top\" shows what is read.");
    }
    List<Optional<String>> obstacles =
        striped.stream()
            .filter(file -> !file.groups().isEmpty())
            .limit(SAMPLE)
            .map(file -> obstacle(file, rested(file.groups().get(0))))
            .toList();
    List<String> reasons = obstacles.stream().flatMap(Optional::stream).toList();
    if (2 * reasons.size() <= obstacles.size() && tooWide.isEmpty()) {
      return Finding.ok(
          "room",
          size
              + " Of "
              + Units.count(obstacles.size(), "group")
              + " tried, "
              + (obstacles.size() - reasons.size())
              + " can move a block.");
    }
    return new Finding(
        "room",
        !reasons.isEmpty() && reasons.size() == obstacles.size()
            ? Finding.Level.PROBLEM
            : Finding.Level.WARNING,
        size
            + " Of "
            + Units.count(obstacles.size(), "group")
            + " tried, "
            + reasons.size()
            + " cannot move a block"
            + (reasons.isEmpty() ? "." : ", as in: " + reasons.get(0) + "."),
        tooWide.isPresent()
            ? addNodes
            : "A block needs a free node in its own rack, or in one with fewer of its group. \"hdfs-lbm explain PATH\" gives each rule's verdict.");
  }

  /** A cool-down passes by itself. */
  private static BlockGroup rested(BlockGroup group) {
    return group.state() == BlockGroup.State.COOLING_DOWN
        ? new BlockGroup(
            group.id(), group.bytes(), group.policy(), BlockGroup.State.CLOSED, group.blocks(), 0)
        : group;
  }

  /** Empty if a data block of the group may go somewhere. */
  private Optional<String> obstacle(HdfsFile file, BlockGroup group) {
    String reason = "the group has no data block on a known DataNode";
    for (InternalBlock block : group.blocks()) {
      Optional<NodeInfo> source = nodes.find(block.node());
      if (block.index() >= group.dataBlocks() || source.isEmpty()) {
        continue;
      }
      Departure departure = new Departure(file, group, block, source.get());
      Decision verdict = rules.judge(departure);
      for (NodeInfo target : verdict.isYes() ? nodes.all() : List.<NodeInfo>of()) {
        verdict = group.isOn(target) ? verdict : rules.judgeTarget(departure.to(target));
        if (verdict.isYes() && !group.isOn(target)) {
          return Optional.empty();
        }
      }
      reason =
          verdict.isYes() ? "every DataNode already holds a block of the group" : verdict.reason();
    }
    return Optional.of(reason);
  }
}
