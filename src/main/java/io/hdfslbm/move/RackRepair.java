package io.hdfslbm.move;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Finds the groups that lost their spread over racks because another program moved one of their
 * blocks while we moved another, and a move that gives it back.
 */
final class RackRepair {
  /**
   * The Balancer acts on a block's locations until its iteration ends, which takes up to 20
   * minutes.
   */
  private static final Duration RIVAL_MEMORY = Duration.ofMinutes(30);

  /** One late check is not enough, since its repair may fail or be held back. */
  private static final int LATE_CHECKS = 3;

  private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

  private final ManagedCluster cluster;
  private final Nameservice nameservice;
  private final Limits limits;
  private final Progress progress;

  RackRepair(ManagedCluster cluster, Limits limits) {
    this.cluster = cluster;
    nameservice = cluster.nameservice();
    this.limits = limits;
    progress = cluster.context().progress();
  }

  /** The blocks in each of the group's racks, the fullest first. Its nodes must be known. */
  static List<Integer> countsOf(BlockGroup group, Nodes nodes) {
    return racksOf(group, nodes).entrySet().stream()
        .map(Multiset.Entry::getCount)
        .sorted(Comparator.reverseOrder())
        .toList();
  }

  /** Takes the journal up to the round that has just ended. */
  Plan plan(List<RoundRecord> history, Instant rivalLastSeen) throws IOException {
    Collection<RoundRecord.Entry> suspects = suspects(history, rivalLastSeen);
    List<PlannedMove> moves = new ArrayList<>();
    Nodes nodes = suspects.isEmpty() ? Nodes.of(List.of()) : nameservice.nodes();
    Map<String, Optional<HdfsFile>> files = new HashMap<>();
    for (RoundRecord.Entry entry : suspects) {
      PlannedMove ours = entry.outcome().move();
      if (!files.containsKey(ours.path())) {
        files.put(ours.path(), nameservice.fileOf(ours));
      }
      Optional<HdfsFile> file = requireNonNull(files.get(ours.path()));
      Optional<BlockGroup> harmed =
          file.flatMap(each -> each.group(ours.group()))
              .filter(group -> hasLostSpread(group, entry.racks(), nodes));
      if (harmed.isPresent()) {
        Limits ofFile = limits.plus(cluster.othersMovesIn(List.of(file.orElseThrow()), history));
        repair(file.orElseThrow(), harmed.get(), ours, nodes, ofFile).ifPresent(moves::add);
      }
    }
    return new Plan(null, moves);
  }

  /**
   * The first move of each group that a rival may have met, and that too few rounds have checked
   * late enough.
   */
  private static Collection<RoundRecord.Entry> suspects(
      List<RoundRecord> history, Instant rivalLastSeen) {
    List<Instant> checks =
        history.stream()
            .filter(
                round ->
                    !round.intent().repairs()
                        && !round.intent().quick()
                        && round.end() != null
                        && round.end().halt() == null)
            .map(RoundRecord::start)
            .toList();
    Instant lastCheck =
        checks.size() <= LATE_CHECKS ? Instant.MIN : checks.get(checks.size() - 1 - LATE_CHECKS);
    Map<Long, RoundRecord.Entry> byGroup = new LinkedHashMap<>();
    history.stream()
        .filter(
            round ->
                round.end() != null
                    && round.end().time().plus(RIVAL_MEMORY).isAfter(lastCheck)
                    && round.start().minus(CLOCK_SKEW).isBefore(rivalLastSeen))
        .flatMap(round -> round.entries().stream())
        .filter(entry -> entry.outcome().mayHaveCopied() && !entry.racks().isEmpty())
        .forEach(entry -> byGroup.putIfAbsent(entry.outcome().move().group(), entry));
    return byGroup.values();
  }

  /**
   * A group with a missing or doubled block is in the NameNode's hands, and is looked at again
   * later.
   */
  private static boolean hasLostSpread(BlockGroup group, List<Integer> before, Nodes nodes) {
    if (group.blocks().size() != group.width()
        || !group.blocks().stream().allMatch(block -> nodes.isAlive(block.node()))) {
      return false;
    }
    List<Integer> now = countsOf(group, nodes);
    Predicate<Integer> fatal = blocks -> blocks > group.policy().parityUnits();
    return now.size() < before.size()
        || now.get(0) > before.get(0)
        || now.stream().filter(fatal).count() > before.stream().filter(fatal).count();
  }

  private Optional<PlannedMove> repair(
      HdfsFile file, BlockGroup group, PlannedMove ours, Nodes nodes, Limits ofFile) {
    Multiset<String> racks = racksOf(group, nodes);
    ToIntFunction<Move> evening =
        move -> racks.count(move.source().rack()) - racks.count(move.target().rack());
    // Open streams have lost track of the block that we moved already. After it come the last
    // indices, which are parity.
    List<Move> helpful =
        Lists.reverse(group.blocks()).stream()
            .flatMap(
                block ->
                    nodes.all().stream()
                        .map(new Departure(file, group, block, nodes.get(block.node()))::to))
            .filter(move -> evening.applyAsInt(move) > 1 && file.path().equals(ours.path()))
            .sorted(
                Comparator.comparingInt(evening)
                    .thenComparing(move -> move.block().index() == ours.index())
                    .reversed())
            .toList();
    Optional<Move> chosen =
        Stream.of(ofFile, ofFile.forRepair(false), ofFile.forRepair(true))
            .map(each -> new Rules(nodes, each, Cautions.NONE))
            .flatMap(rules -> helpful.stream().filter(move -> rules.judge(move).isYes()))
            .findFirst();
    if (chosen.isEmpty()) {
      progress.warn(
          Units.format(
              "block group %d of %s lost its spread over racks beside another mover, and the rules allow no move that repairs it. Copy the file anew, as with distcp.",
              group.id(), ours.path()));
    }
    return chosen.map(move -> PlannedMove.of(move, 0));
  }

  private static Multiset<String> racksOf(BlockGroup group, Nodes nodes) {
    return HashMultiset.create(
        Lists.transform(group.blocks(), block -> nodes.get(block.node()).rack()));
  }
}
