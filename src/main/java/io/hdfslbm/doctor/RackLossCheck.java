package io.hdfslbm.doctor;

import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Which of the groups that were read would not survive the loss of a rack. */
record RackLossCheck(Cluster cluster) {

  List<FragileGroup> fragileGroups() {
    return cluster
        .stripedFiles()
        .flatMap(
            file ->
                file.groups().stream()
                    .filter(group -> group.state() != BlockGroup.State.OPEN)
                    .flatMap(group -> worstRack(file, group).stream()))
        .toList();
  }

  Finding judge(List<FragileGroup> fragile) {
    long groups = cluster.stripedFiles().mapToLong(file -> file.groups().size()).sum();
    if (fragile.isEmpty()) {
      return Finding.ok(
          "rack-loss",
          "Of the "
              + Units.count(groups, "block group")
              + " that were read, none would be lost with one rack.");
    }
    long racks =
        cluster.nodes().all().stream()
            .filter(NodeInfo::isInService)
            .map(NodeInfo::rack)
            .distinct()
            .count();
    int needed =
        cluster
            .stripedFiles()
            .map(HdfsFile::policy)
            .mapToInt(policy -> (policy.width() - 1) / policy.parityUnits() + 1)
            .max()
            .orElse(0);
    String detail =
        Units.format(
            "%,d of the %s that were read would not survive the loss of a rack.",
            fragile.size(), Units.count(groups, "block group"));
    return racks < needed
        ? Finding.warning(
            "rack-loss",
            detail,
            Units.format(
                "Their policies need %s racks, and there are %s. Add racks, or tell the NameNode of those you have with net.topology.script.file.name.",
                needed, racks))
        : Finding.problem(
            "rack-loss",
            detail,
            "Copy those files anew, as with distcp. The stock Balancer and Mover do this to stripes; the placement policy stops them.");
  }

  private Optional<FragileGroup> worstRack(HdfsFile file, BlockGroup group) {
    Nodes nodes = cluster.nodes();
    Map<Integer, Set<String>> racksByIndex = new HashMap<>();
    for (InternalBlock block : group.blocks()) {
      if (nodes.isAlive(block.node()) && group.blockBytes(block.index()) > 0) {
        racksByIndex
            .computeIfAbsent(block.index(), index -> new HashSet<>())
            .add(nodes.get(block.node()).rack());
      }
    }
    int spare = racksByIndex.size() - group.dataBlocks();
    return racksByIndex.values().stream()
        .filter(racks -> racks.size() == 1)
        .flatMap(Set::stream)
        .collect(Collectors.toMap(rack -> rack, rack -> 1, Integer::sum, TreeMap::new))
        .entrySet()
        .stream()
        .max(Map.Entry.comparingByValue())
        .filter(rack -> rack.getValue() > spare)
        .map(
            rack ->
                new FragileGroup(
                    file.path(), group.id(), rack.getKey(), rack.getValue(), Math.max(0, spare)));
  }
}
