package io.hdfslbm.rule;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/**
 * A group must survive the loss of any rack, or upgrade domain, that it survives now. The
 * Dispatcher does not see to this: it judges striped blocks as if they were replicas.
 */
record DomainSpread(String noun, Nodes nodes, Function<NodeInfo, String> domainOf) implements Rule {

  static Rule ofRacks(Nodes nodes) {
    return new DomainSpread("rack", nodes, NodeInfo::rack);
  }

  /** As in Hadoop, a node without an upgrade domain is one of its own. */
  static Rule ofUpgradeDomains(Nodes nodes) {
    return new DomainSpread(
        "upgrade domain",
        nodes,
        node -> Objects.requireNonNullElse(node.upgradeDomain(), node.id()));
  }

  @Override
  public String name() {
    return noun.replace(' ', '-') + "-spread";
  }

  @Override
  public Decision judge(Move move) {
    String source = domainOf.apply(move.source());
    String target = domainOf.apply(move.target());
    // A node that is a domain of its own is the business of DistinctNodes.
    if (source.equals(target) || target.equals(move.target().id())) {
      return Decision.YES;
    }
    List<String> domains =
        move.group().blocks().stream()
            .map(block -> domainOf.apply(nodes.get(block.node())))
            .toList();
    int inTarget = Collections.frequency(domains, target);
    return switch (Spread.of(domains, move.group().policy().parityUnits(), source, target)) {
      case FULLER ->
          Decision.no(
              "%s %s would hold %d blocks of the group, more than any does now",
              noun, target, inTarget + 1);
      case FEWER -> Decision.no("the group would span one %s fewer, by leaving %s", noun, source);
      case FATAL ->
          Decision.no(
              "%s %s would hold %d blocks of the group, which can lose only %d",
              noun, target, inTarget + 1, inTarget);
      case NONE -> Decision.YES;
    };
  }

  @Override
  public String wayOut() {
    return "Add DataNodes, so that each " + noun + " has one that the group is not on.";
  }
}
