package io.hdfslbm.rule;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multimaps;
import io.hdfslbm.cluster.PastMove;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What earlier rounds forbid. The values of the maps are the reasons, as phrases.
 *
 * @param groups that may not move, by id
 * @param sources nodes that may give up no block, by id
 * @param targets nodes that may take no block, by id
 * @param bytesLeft of the daily budget
 * @param pastMoves those that open streams may have lived through, by group
 */
public record HistoryLimits(
    Map<Long, String> groups,
    Set<String> sources,
    Map<String, String> targets,
    Map<Spot, String> spots,
    long bytesLeft,
    ImmutableListMultimap<Long, PastMove> pastMoves) {
  public static final HistoryLimits NONE = of(Map.of(), List.of());

  /** One block on one node. */
  public record Spot(long group, int index, String node) {}

  public HistoryLimits {
    groups = Map.copyOf(groups);
    sources = Set.copyOf(sources);
    targets = Map.copyOf(targets);
    spots = Map.copyOf(spots);
  }

  /** Only what safety needs. */
  public static HistoryLimits of(Map<Long, String> groups, List<PastMove> pastMoves) {
    return new HistoryLimits(
        groups,
        Set.of(),
        Map.of(),
        Map.of(),
        Long.MAX_VALUE,
        Multimaps.index(pastMoves, PastMove::group));
  }

  /** The same, and these moves that other programs made. */
  public HistoryLimits plus(List<PastMove> more) {
    return more.isEmpty()
        ? this
        : new HistoryLimits(
            groups,
            sources,
            targets,
            spots,
            bytesLeft,
            Multimaps.index(Iterables.concat(pastMoves.values(), more), PastMove::group));
  }

  /** Without the past moves of any other group. */
  public HistoryLimits ofGroups(Set<Long> ids) {
    return new HistoryLimits(
        groups,
        sources,
        targets,
        spots,
        bytesLeft,
        Multimaps.index(
            ids.stream().flatMap(id -> pastMoves.get(id).stream()).toList(), PastMove::group));
  }

  /** For a quick round: these nodes have lately had a round. */
  public HistoryLimits withRelieved(Set<String> nodes) {
    return new HistoryLimits(groups, nodes, targets, spots, bytesLeft, pastMoves);
  }
}
