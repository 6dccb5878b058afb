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
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.JournalWriter;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.MoveResult.Kind;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import io.hdfslbm.state.CoolDown;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Starts the moves of one plan. The order of the steps in {@link #start} is what makes a crash safe
 * at any point.
 */
final class MoveStarter {
  /** A report on every DataNode is costly, and heartbeats refresh it only every few seconds. */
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

  /** As of the start, so that our own marks do not hold back a group's second move. */
  private final Set<Long> cooling;

  /** The moves of this plan that may have made a copy. One under way is unconfirmed. */
  private final IdentityHashMap<Move, Kind> made = new IdentityHashMap<>();

  private final Set<String> fullTargets = new HashSet<>();
  private Nodes nodes = Nodes.of(List.of());
  private Instant nodesTime = Instant.MIN;

  MoveStarter(
      LockedRound round, BlockCopier copier, JournalWriter journal, Limits limits, Set<Long> exempt)
      throws IOException {
    this.round = round;
    this.copier = copier;
    this.journal = journal;
    this.limits = limits;
    this.exempt = exempt;
    context = round.context();
    coolDown = round.cluster().coolDown();
    cooling = Sets.difference(coolDown.groups(), exempt);
  }

  /** Recheck, mark, journal, recheck, ask the holders, check the pause and the lock, copy. */
  InFlightMove start(int position, PlannedMove asPlanned) throws IOException, MoveRefusedException {
    context.stop().throwIfRequested();
    if (madeIn(asPlanned.group()).contains(Kind.UNCONFIRMED)) {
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
      journal.record(open);
      // A hung DataNode can hold that write up for minutes, so the move is judged once more.
      Move move = recheck(planned);
      checkHoldersAnswer(move.group());
      checkLastOfAll();
      Optional<BlockCopier.Copy> copy = copier.start(move, nodes);
      if (copy.isEmpty()) {
        throw new MoveRefusedException(
            "the placement policy in dfs.block.replicator.classname refuses the move");
      }
      made.put(move, Kind.UNCONFIRMED);
      return new InFlightMove(open, move, copy.get(), round.nameservice(), context);
    } finally {
      unmarkIfUntouched(planned.group());
    }
  }

  /** The later moves of the plan are judged on top of this result. */
  void ended(InFlightMove flight, MoveResult result) {
    if (result.mayHaveCopied()) {
      made.put(flight.move(), result.kind());
      return;
    }
    made.remove(flight.move());
    if (result.kind() == Kind.TARGET_FULL) {
      fullTargets.add(result.move().to());
    }
    if (!flight.isHopeless()) {
      unmarkIfUntouched(flight.move().group().id());
    }
  }

  private Move recheck(PlannedMove planned) throws IOException, MoveRefusedException {
    Instant now = context.now();
    if (Duration.between(nodesTime, now).abs().compareTo(FRESH_ENOUGH) > 0) {
      nodes = round.preconditions().checkAndListNodes();
      round.lock().checkHeld();
      nodesTime = now;
    }

    Optional<HdfsFile> file =
        round.nameservice().fileOf(planned).map(found -> found.withCooling(cooling));
    Rules rules =
        new Rules(
            nodes,
            limits.plus(round.cluster().othersMovesIn(file.stream().toList(), round.history())),
            Cautions.NONE.with(round.renames().get()));
    made.forEach(
        (move, kind) -> {
          if (kind == Kind.DONE) {
            rules.recordReported(move);
          } else {
            rules.recordUncertain(move);
          }
        });
    return MoveRecheck.of(
        planned,
        file,
        nodes,
        rules,
        round.preconditions().trigger(),
        context.get(Keys.MAX_STREAM_AGE));
  }

  private void checkHoldersAnswer(BlockGroup group) throws IOException, MoveRefusedException {
    List<String> silent =
        round.nameservice().silentAmong(Lists.transform(group.blocks(), InternalBlock::node));
    if (!silent.isEmpty()) {
      silent.forEach(round.cluster().restarts()::noteSilent);
      nodesTime = Instant.MIN;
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

  private List<Kind> madeIn(long group) {
    return made.entrySet().stream()
        .filter(move -> move.getKey().group().id() == group)
        .map(Map.Entry::getValue)
        .toList();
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
