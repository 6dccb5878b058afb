package io.hdfslbm.rule;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import com.google.common.collect.MapMaker;
import com.google.common.collect.Maps;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;

/**
 * No move may fail a stream that is open on its file.
 *
 * <p>A striped stream caches each group's locations. When it misses a block, it takes that node for
 * dead in every group of the file, for as long as it stays open. From then on it decodes each block
 * that it believes to be on that node, without asking the NameNode. So a block is <em>at risk</em>
 * if it is or was on a node that gave up any block of the file. A group may have one block fewer at
 * risk than it has parity, or one if that is all its parity.
 */
final class OpenStreams implements Rule {
  private final Nodes nodes;
  private final HistoryLimits history;
  private final int spare;
  private final PlanTally tally;

  /** By identity. It spares a pass over all of a file's groups for each of its blocks. */
  private final Map<HdfsFile, Map<String, Integer>> assessed = new MapMaker().weakKeys().makeMap();

  OpenStreams(Nodes nodes, Limits limits, PlanTally tally) {
    this.nodes = nodes;
    history = limits.history();
    spare = limits.usesSpareBlock() ? 0 : 1;
    this.tally = tally;
  }

  @Override
  public Decision judge(Departure departure) {
    EcPolicy policy = departure.group().policy();
    if (!policy.isStriped()) {
      return Decision.YES;
    }
    // Only to repair a stripe is it worth the risk.
    if (spare > 0
        && history.pastMoves().get(departure.file().groups().get(0).id()).stream()
            .anyMatch(PastMove::isUnseen)) {
      return Decision.no(
          "the Balancer or the Mover may have moved blocks of the file before its layout was first seen, so an open stream may have no parity left; their moves count for %s",
          Keys.MAX_STREAM_AGE);
    }
    int atRisk = atRiskIfDead(departure.file(), departure.source());
    int most = mostAtRisk(policy);
    return atRisk <= most
        ? Decision.YES
        : Decision.no(
            "a stream that is open on the file could miss %d blocks of one group, and %s allows %d; earlier moves count for %s",
            atRisk, policy.name(), most, Keys.MAX_STREAM_AGE);
  }

  /**
   * After a restart or failover the NameNode may drop the new copy, and then it is the target that
   * has given up a block. That fault may use up the block to spare, but no more.
   */
  @Override
  public Decision judge(Move move) {
    HdfsFile file = move.departure().file();
    return file.groups().size() == 1
            || !file.policy().isStriped()
            || atRiskIfDead(file, move.target()) <= file.policy().parityUnits()
        ? Decision.YES
        : Decision.no(
            "if the NameNode dropped the new copy on %s, a stream that is open on the file could not decode every group; earlier moves count for %s",
            move.target(), Keys.MAX_STREAM_AGE);
  }

  /**
   * The nodes that could give up no block of the file once this source had become a former holder.
   */
  Set<String> barredAfter(Departure departure) {
    HdfsFile file = departure.file();
    Set<String> dead = new HashSet<>(formerHolders(file).keySet());
    return dead.add(departure.source().id())
        ? Maps.filterValues(assess(file, dead), atRisk -> atRisk > mostAtRisk(file.policy()))
            .keySet()
        : Set.of();
  }

  /** Call when the tally has a new move of this file. */
  void forget(HdfsFile file) {
    assessed.remove(file);
  }

  /** The nodes that a stream may take for dead, each with the time when that ends. */
  Map<String, Instant> formerHolders(HdfsFile file) {
    Map<String, Instant> until = new TreeMap<>();
    BinaryOperator<Instant> later = Comparators::max;
    for (BlockGroup group : file.groups()) {
      for (PastMove move : movesOf(group)) {
        until.merge(move.from(), move.until(), later);
        // The block may also have left its target by other hands, such as the Balancer's.
        List<String> holders =
            group.copiesOf(move.index()).stream().map(InternalBlock::node).toList();
        if (!move.done() || !holders.equals(List.of(move.to()))) {
          until.merge(move.to(), move.until(), later);
        }
      }
    }
    return until;
  }

  private int mostAtRisk(EcPolicy policy) {
    return Math.max(1, policy.parityUnits() - spare);
  }

  /** The most blocks that any of the node's groups would have at risk if it gave up a block. */
  private int atRiskIfDead(HdfsFile file, NodeInfo node) {
    return (file.groups().size() == 1 ? assess(file) : assessed.computeIfAbsent(file, this::assess))
        .getOrDefault(node.id(), 1);
  }

  private Map<String, Integer> assess(HdfsFile file) {
    return assess(file, formerHolders(file).keySet());
  }

  /** That figure for each node of a group that has a block at risk already. */
  private Map<String, Integer> assess(HdfsFile file, Set<String> dead) {
    Map<String, Integer> atRiskWith = new HashMap<>();
    for (BlockGroup group : file.groups()) {
      int atRisk = indicesAtRisk(file, group, dead);
      if (atRisk != 0) {
        BiConsumer<String, Integer> note =
            (node, index) ->
                atRiskWith.merge(node, Integer.bitCount(atRisk | 1 << index), Math::max);
        group.blocks().forEach(block -> note.accept(block.node(), block.index()));
        movesOf(group).forEach(move -> note.accept(move.from(), move.index()));
      }
    }
    return Map.copyOf(atRiskWith);
  }

  /**
   * A bit for each index. A block that is on no node in service is at risk too, or soon will be.
   */
  private int indicesAtRisk(HdfsFile file, BlockGroup group, Set<String> dead) {
    int served = 0;
    int atRisk = 0;
    for (InternalBlock block : group.blocks()) {
      served |=
          nodes.find(block.node()).filter(NodeInfo::isInService).isPresent()
              ? 1 << block.index()
              : 0;
      atRisk |= dead.contains(block.node()) ? 1 << block.index() : 0;
    }
    for (int index = 0; index < group.policy().width(); index++) {
      atRisk |= group.blockBytes(index) > 0 ? ~served & 1 << index : 0;
    }
    // A stream that lay idle was never refreshed. But its first miss renews the locations of a
    // file's only group, so old moves together cost it at most the block to spare.
    boolean forgives = file.groups().size() == 1 && spare > 0 && group.policy().parityUnits() > 1;
    for (PastMove move : movesOf(group)) {
      atRisk |= forgives && move.refreshed() ? 0 : 1 << move.index();
    }
    return atRisk;
  }

  private Iterable<PastMove> movesOf(BlockGroup group) {
    return Iterables.concat(
        Iterables.filter(history.pastMoves().get(group.id()), move -> !move.isUnseen()),
        tally.movesOf(group));
  }

  @Override
  public String wayOut() {
    return "If no program keeps a file open for that long, give a shorter --max-stream-age.";
  }
}
