package io.hdfslbm.move;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.JournalWriter;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.MoveResult.Kind;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import io.hdfslbm.state.CoolDown;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Starts the moves of one plan. The order of the steps in {@link #start} is what makes a crash safe
 * at any point.
 */
final class MoveStarter {

  /** Moves that start this soon after each other share one check of the NameNode's state. */
  private static final Duration FRESH_ENOUGH = Duration.ofSeconds(1);

  /** No copy starts later than this after a pause, whatever hangs. */
  private static final Duration LONGEST_AFTER_PAUSE = Duration.ofSeconds(3);

  private final LockedRound round;
  private final BlockCopier copier;
  private final CoolDown coolDown;
  private final JournalWriter journal;
  private final Limits limits;
  private final Set<Long> exempt;
  private final RunContext context;
  private final Duration reportLasts;

  /** As of the start, so that our own marks do not hold back a group's second move. */
  private final Set<Long> cooling;

  /**
   * By their group, the moves of this plan that may have made a copy. One under way is unconfirmed.
   */
  private final Map<Long, IdentityHashMap<Move, Kind>> made = new HashMap<>();

  /** The groups with a move whose bytes the last report on the DataNodes may lack. */
  private final Set<Long> unreported = new HashSet<>();

  private final Set<String> fullTargets = new HashSet<>();
  private Nodes nodes = Nodes.of(List.of());
  private Instant nodesTime = Instant.MIN;
  private Instant checked = Instant.MIN;
  private long capacity;

  MoveStarter(
      LockedRound round, BlockCopier copier, JournalWriter journal, Limits limits, Set<Long> exempt)
      throws IOException {
    this.round = round;
    this.copier = copier;
    this.journal = journal;
    this.limits = limits;
    this.exempt = exempt;
    context = round.context();
    reportLasts = round.nameservice().heartbeat().multipliedBy(Periods.HEARTBEATS_OF_A_REPORT);
    coolDown = round.cluster().coolDown();
    cooling = Sets.difference(coolDown.groups(), exempt);
  }

  /** Recheck, mark, journal, recheck, ask the holders, check the pause and the lock, copy. */
  InFlightMove start(int position, PlannedMove asPlanned) throws IOException, MoveRefusedException {
    context.stop().throwIfRequested();
    if (madeIn(asPlanned.group()).containsValue(Kind.UNCONFIRMED)) {
      throw new MoveRefusedException("an earlier move of this group may still be under way");
    }
    if (fullTargets.contains(asPlanned.to())) {
      throw new MoveRefusedException("the target had no room for an earlier block");
    }
    Move first = recheck(asPlanned);
    // With the file's id, the journal finds the block after a rename.
    PlannedMove planned = asPlanned.ofFile(first.departure().file().id());
    coolDown.mark(planned.group());
    try {
      RoundRecord.Entry open =
          new RoundRecord.Entry(
              position,
              new MoveResult(planned, Kind.UNCONFIRMED, "the copy was started"),
              context.now(),
              null,
              RackRepair.countsOf(first.group(), nodes));
      journal.record(List.of(open));
      // A hung DataNode can hold that write up for minutes, so the move is judged once more.
      Move move = recheck(planned);
      checkHoldersAnswer(move.group());
      checkLastOfAll();
      Optional<BlockCopier.Copy> copy = copier.start(move, nodes);
      if (copy.isEmpty()) {
        throw new MoveRefusedException(
            "the placement policy in dfs.block.replicator.classname refuses the move");
      }
      madeIn(planned.group()).put(move, Kind.UNCONFIRMED);
      unreported.add(planned.group());
      return new InFlightMove(open, move, copy.get(), round.nameservice(), context);
    } finally {
      unmarkIfUntouched(planned.group());
    }
  }

  /** The later moves of the plan are judged on top of this result. */
  void ended(InFlightMove flight, MoveResult result) {
    if (result.mayHaveCopied()) {
      madeIn(result.move().group()).put(flight.move(), result.kind());
      return;
    }
    madeIn(result.move().group()).remove(flight.move());
    if (result.kind() == Kind.TARGET_FULL) {
      fullTargets.add(result.move().to());
    }
    if (!flight.isHopeless()) {
      unmarkIfUntouched(flight.move().group().id());
    }
  }

  private Move recheck(PlannedMove planned) throws IOException, MoveRefusedException {
    checkCluster();
    Optional<HdfsFile> file =
        round.nameservice().fileOf(planned).map(found -> found.withCooling(cooling));
    Set<Long> groups =
        file.stream()
            .flatMap(each -> each.groups().stream())
            .map(BlockGroup::id)
            .collect(Collectors.toSet());
    HistoryLimits ofFile =
        limits
            .history()
            .ofGroups(groups)
            .plus(round.cluster().othersMovesIn(file.stream().toList(), round.history()));
    Rules rules = new Rules(nodes, limits.with(ofFile), Cautions.NONE.with(round.renames().get()));
    for (long group : Sets.union(groups, unreported)) {
      madeIn(group)
          .forEach(
              (move, kind) -> {
                if (kind != Kind.DONE) {
                  rules.recordUncertain(move);
                } else if (unreported.contains(group)) {
                  rules.record(move);
                } else {
                  rules.recordReported(move);
                }
              });
    }
    return MoveRecheck.of(
        planned,
        file,
        nodes,
        rules,
        round.preconditions().trigger(),
        context.get(Keys.MAX_STREAM_AGE));
  }

  private void checkCluster() throws IOException {
    Instant now = context.now();
    if (Duration.between(checked, now).abs().compareTo(FRESH_ENOUGH) <= 0) {
      return;
    }
    round.preconditions().checkNameNode();
    long capacityNow = round.nameservice().capacityInService();
    if (capacityNow != capacity
        || Duration.between(nodesTime, now).abs().compareTo(reportLasts) > 0) {
      nodes = round.preconditions().listNodes();
      nodesTime = now;
      capacity = capacityNow;
      unreported.removeIf(group -> madeIn(group).values().stream().allMatch(Kind.DONE::equals));
    }
    round.lock().checkHeld();
    checked = now;
  }

  private void checkHoldersAnswer(BlockGroup group) throws IOException, MoveRefusedException {
    List<String> silent =
        round.nameservice().silentAmong(Lists.transform(group.blocks(), InternalBlock::node));
    if (!silent.isEmpty()) {
      silent.forEach(round.cluster().restarts()::noteSilent);
      nodesTime = Instant.MIN;
      checked = Instant.MIN;
      throw new MoveRefusedException(
          "the group is on " + nodes.nameOf(silent.get(0)) + ", which does not answer");
    }
  }

  /** The lock comes last, so that whoever takes it from here on finds the mark and the entry. */
  private void checkLastOfAll() throws IOException, MoveRefusedException {
    Instant asked = context.now();
    round.preconditions().checkWanted();
    round.lock().checkHeld();
    context.stop().throwIfRequested();
    if (context.now().isAfter(asked.plus(LONGEST_AFTER_PAUSE))) {
      throw new MoveRefusedException(
          "the NameNode answered so late that moves may have been paused meanwhile");
    }
  }

  private IdentityHashMap<Move, Kind> madeIn(long group) {
    return made.computeIfAbsent(group, id -> new IdentityHashMap<>(1));
  }

  private void unmarkIfUntouched(long group) {
    try {
      if (madeIn(group).isEmpty() && !exempt.contains(group)) {
        // Once the lock is lost, the mark may be that of its new holder.
        round.lock().checkHeld();
        coolDown.unmark(group);
      }
    } catch (IOException | LbmException e) {
      context.progress().warn("block group " + group + " will cool down though it did not move", e);
    }
  }
}
