package io.hdfslbm.journal;

import com.google.common.base.Suppliers;
import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.state.SavedFile;
import io.hdfslbm.state.StateStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Where the blocks of files with several groups were last seen, which shows the moves that other
 * programs have made. A file of one group needs no such record: a stream's first miss renews all
 * its locations, and the node that it gives up on has no other block of the file.
 *
 * <p>Anyone may ask it, and only the holder of the lock may add to it. Not thread-safe.
 */
public final class SeenLayouts {
  static final String NAME = "layouts.json.gz";

  /** About 30 MiB of heap. A group that is forgotten counts as never seen. */
  private static final int MOST_GROUPS = 250_000;

  private static final String NOWHERE = "-";

  /**
   * One group.
   *
   * @param holders by index
   * @param moves those that others made before it was seen so. Each has the latest time that it can
   *     have been made as its {@code until}, since every command adds its own stream age.
   */
  private record Sighting(List<String> holders, List<PastMove> moves) {}

  private final SavedFile saved;
  private final RunContext context;

  /** By the group's id, the least wanted first. */
  private final Supplier<Map<Long, Sighting>> seen = Suppliers.memoize(this::load);

  /** The last history that was given, which a round asks about for each of its moves. */
  private List<RoundRecord> indexed = List.of();

  private ListMultimap<Long, PlannedMove> ours = ImmutableListMultimap.of();

  public SeenLayouts(StateStore state, RunContext context) {
    saved = new SavedFile(NAME, "layouts", state, context.progress());
    this.context = context;
  }

  /**
   * The moves in these files that an open stream may have lived through, and that are not ours.
   *
   * @param rivalLastSeen as asked after the files were looked up
   */
  public List<PastMove> othersMovesIn(
      List<HdfsFile> files, List<RoundRecord> history, Instant rivalLastSeen) {
    Duration age = context.get(Keys.MAX_STREAM_AGE);
    return look(files, history, rivalLastSeen).values().stream()
        .flatMap(group -> group.moves().stream())
        .map(
            move ->
                new PastMove(
                    move.group(),
                    move.index(),
                    move.from(),
                    move.to(),
                    move.done(),
                    move.until().plus(age),
                    false))
        .filter(move -> move.until().isAfter(context.now()))
        .toList();
  }

  /** Takes the most read files last. */
  public void remember(List<HdfsFile> files, List<RoundRecord> history, Instant rivalLastSeen) {
    boolean changed = false;
    for (Map.Entry<Long, Sighting> group : look(files, history, rivalLastSeen).entrySet()) {
      changed |= !group.getValue().equals(seen.get().remove(group.getKey()));
      seen.get().put(group.getKey(), group.getValue());
    }
    if (changed) {
      seen.get().keySet().stream()
          .limit(Math.max(0, seen.get().size() - MOST_GROUPS))
          .toList()
          .forEach(seen.get()::remove);
      saved.write(new JsonFields().putEach("groups", seen.get().entrySet(), SeenLayouts::toJson));
    }
  }

  /** Whether other programs' moves count in this file. */
  public static boolean watches(HdfsFile file) {
    return file.policy().isStriped()
        && file.groups().size() > 1
        && file.groups().get(0).state() != BlockGroup.State.OPEN;
  }

  private Map<Long, Sighting> look(
      List<HdfsFile> files, List<RoundRecord> history, Instant rivalLastSeen) {
    Instant now = context.now();
    Instant forgotten = now.minus(MoveHistory.kept(context.settings()));

    Map<Long, Sighting> groups = new LinkedHashMap<>();
    for (HdfsFile file : Iterables.filter(files, SeenLayouts::watches)) {
      boolean unseen =
          rivalLastSeen.isAfter(Instant.ofEpochMilli(file.writtenMillis()))
              && file.groups().stream().anyMatch(group -> !seen.get().containsKey(group.id()));
      for (BlockGroup group : file.groups()) {
        List<String> holders = holdersOf(group);
        Sighting last = seen.get().getOrDefault(group.id(), new Sighting(holders, List.of()));
        List<PastMove> moves = new ArrayList<>(last.moves());
        if (unseen && group.id() == file.groups().get(0).id()) {
          moves.add(PastMove.unseen(group.id(), Comparators.min(now, rivalLastSeen)));
        }
        for (int index = 0; index < Math.min(holders.size(), last.holders().size()); index++) {
          String from = last.holders().get(index);
          String to = holders.get(index).equals(NOWHERE) ? from : holders.get(index);
          if (!from.equals(NOWHERE) && !from.equals(holders.get(index))) {
            PastMove move = new PastMove(group.id(), index, from, to, true, now, false);
            // Once another program has moved the block, a move of ours may be of an earlier time.
            if (last.moves().stream()
                    .anyMatch(each -> !each.isUnseen() && each.index() == move.index())
                || !explain(oursIn(history, forgotten).get(group.id()), move)) {
              moves.add(move);
            }
          }
        }
        moves.removeIf(move -> move.until().isBefore(forgotten));
        groups.put(group.id(), new Sighting(holders, List.copyOf(moves)));
      }
    }
    return groups;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing the rounds would cost as much as this saves.
  private ListMultimap<Long, PlannedMove> oursIn(List<RoundRecord> history, Instant since) {
    if (history != indexed) {
      indexed = history;
      ours =
          history.stream()
              .filter(round -> round.end() == null || round.end().time().isAfter(since))
              .flatMap(round -> round.outcomes().all().stream())
              .filter(MoveResult::mayHaveCopied)
              .map(MoveResult::move)
              .collect(
                  ImmutableListMultimap.toImmutableListMultimap(PlannedMove::group, move -> move));
    }
    return ours;
  }

  private static boolean explain(List<PlannedMove> made, PastMove seenMove) {
    List<PlannedMove> ofBlock =
        made.stream().filter(move -> move.index() == seenMove.index()).toList();
    return ofBlock.stream().anyMatch(move -> move.from().equals(seenMove.from()))
        && ofBlock.get(ofBlock.size() - 1).to().equals(seenMove.to());
  }

  private static List<String> holdersOf(BlockGroup group) {
    String[] holders = new String[group.policy().width()];
    Arrays.fill(holders, NOWHERE);
    group.blocks().forEach(block -> holders[block.index()] = block.node().intern());
    return List.of(holders);
  }

  private static JsonFields toJson(Map.Entry<Long, Sighting> group) {
    List<PastMove> moves = group.getValue().moves();
    return JsonFields.of("id", group.getKey())
        .put("holders", group.getValue().holders())
        .put("moves", moves.isEmpty() ? null : moves);
  }

  private static Sighting read(JsonObject group) {
    return new Sighting(
        group.optionalTexts("holders").stream().map(String::intern).toList(),
        group.optionalObjects("moves").stream().map(PastMove::read).toList());
  }

  private Map<Long, Sighting> load() {
    Map<Long, Sighting> groups = new LinkedHashMap<>();
    saved.read("groups", group -> groups.put(group.id("id"), read(group)), rest -> {});
    return groups;
  }
}
