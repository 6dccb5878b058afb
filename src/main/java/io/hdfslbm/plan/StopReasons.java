package io.hdfslbm.plan;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.LocalBlockMigration;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Proposal.LeftAlone;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.rule.Rules;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Explains what a plan leaves undone, by asking the rules that decided it. */
public final class StopReasons {
  private StopReasons() {}

  /** The striped groups of which no block may leave, by cause. Ask before the first move. */
  public static List<LeftAlone> leftAlone(Blocks blocks, Rules rules) {
    // Judging changes nothing in the rules, so both cores can ask.
    Map<String, Integer> causes =
        IntStream.range(0, blocks.groupCount())
            .parallel()
            .filter(group -> isStuck(blocks, rules, group))
            .mapToObj(group -> rules.judge(blocks.departure(blocks.firstOfGroup(group))).reason())
            .collect(Collectors.toMap(reason -> reason, reason -> 1, Integer::sum, TreeMap::new));
    return causes.entrySet().stream()
        .map(cause -> new LeftAlone(cause.getValue(), cause.getKey()))
        .sorted(Comparator.comparingInt(LeftAlone::groups).reversed())
        .toList();
  }

  private static boolean isStuck(Blocks blocks, Rules rules, int group) {
    int first = blocks.firstOfGroup(group);
    int end = blocks.firstOfGroup(group + 1);
    return first < end
        && blocks.isStriped(first)
        && IntStream.range(first, end)
            .noneMatch(block -> rules.judge(blocks.departure(block)).isYes());
  }

  /** Why there was never anything to choose from, if so. */
  public static Optional<String> nothingToMove(
      Workload whole, Workload workload, List<LeftAlone> leftAlone) {
    if (workload.files().isEmpty() && !whole.files().isEmpty()) {
      return Optional.of("the reads of every file have ended");
    }
    if (workload.isEmpty()) {
      return Optional.of(
          workload.goneFiles() > 0
              ? "none of the files that were read is in this cluster or snapshot"
              : "the window at the end of the log has no reads that count; see "
                  + Keys.WINDOW
                  + " and the user filters");
    }
    long striped =
        workload.files().stream()
            .map(FileLoad::file)
            .filter(file -> file.policy().isStriped())
            .mapToLong(file -> file.groups().size())
            .sum();
    if (striped == 0) {
      return Optional.of("no erasure-coded block was read, and replicated blocks are never moved");
    }
    return leftAlone.stream().mapToLong(LeftAlone::groups).sum() == striped
        ? Optional.of("no block group may move; " + leftAlone.get(0).reason())
        : Optional.empty();
  }

  /** Why a plan that is to end waiting needs no search, if so. */
  public static Optional<String> noNeed(Waiting waiting) {
    return switch (waiting.state()) {
      case FEW -> Optional.empty();
      case NOBODY -> Optional.of("no reader waits as long as " + Keys.MIN_WAIT);
      case EVERYWHERE -> Optional.of("readers would wait nearly as long on any other disk");
      case UNKNOWN ->
          Optional.of("no DataNode has timed enough reads with its blocks as they lie now");
    };
  }

  /** Why a search that has ended leaves readers waiting. */
  public static String stillWaiting(LocalBlockMigration search) {
    return refusal(search)
        .orElse("no further move would halve a wait, repay its copy, and rest on more than chance");
  }

  public static String poorFit(LoadBasis basis) {
    return Units.format(
        "the opens in the log explain only %.0f%% of what the DataNodes counted, so auto makes %s; give the logs of every NameNode, or a client trace",
        100 * requireNonNull(basis.fit()).explained(),
        basis.trust() == 0 ? "no move on so poor a fit" : "only the moves that gain most");
  }

  /** Why a search by load has ended. */
  public static String noFurtherMove(LocalBlockMigration search, boolean suggestsLbm) {
    return refusal(search)
        .orElseGet(
            () ->
                search.thePaperWouldGoOn()
                    ? "the gain of the best remaining move is too small, or too likely chance"
                        + (suggestsLbm ? "; --algorithm lbm would count it" : "")
                    : "no move of one block would spread the load any better");
  }

  /** A rule is to blame only if it refuses a move that is worth making, and then it always is. */
  private static Optional<String> refusal(LocalBlockMigration search) {
    return search
        .obstacle()
        .filter(decision -> !decision.isYes())
        .map(decision -> "the best remaining move is refused because " + decision.reason());
  }
}
