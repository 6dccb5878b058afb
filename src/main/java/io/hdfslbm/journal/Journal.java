package io.hdfslbm.journal;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.plan.SavedPlan;
import io.hdfslbm.state.StateStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The record of every round, a file each in HDFS. Anyone may read it; only the holder of the lock
 * may write. Not thread-safe.
 */
public final class Journal {

  private final StateStore state;
  private final Duration memory;
  private final Clock clock;
  private final Duration kept;
  private final RoundFiles folder;
  private final Summaries summaries;

  public Journal(StateStore state, RunContext context) {
    this.state = state;
    this.memory = MoveHistory.memory(context.settings());
    this.clock = context.clock();
    this.kept = MoveHistory.kept(context.settings());
    this.folder = new RoundFiles(state, context.progress());
    this.summaries = new Summaries(folder, state, context.progress());
  }

  /**
   * The last rounds, up to as many quick ones among them, and any before them with open moves;
   * oldest first. One that cannot be read is left out with a warning.
   *
   * <p>A round with open moves is written again whenever a later one begins. So of the older files,
   * only those that have changed lately are opened.
   */
  public List<RoundRecord> last(int count) throws IOException {
    List<RoundRecord> newestFirst = new ArrayList<>();
    int regular = 0;
    int quick = 0;
    Instant lately = Instant.MAX;
    for (StateStore.Entry file : folder.list().descendingMap().values()) {
      boolean wanted = regular < count;
      lately = wanted ? Comparators.min(lately, file.modified()) : lately;
      if (wanted || file.modified().isAfter(lately)) {
        for (RoundRecord round : folder.readable(List.of(file))) {
          int later = round.intent().quick() ? quick++ : regular++;
          if ((wanted && later < count) || round.openMoves() > 0) {
            newestFirst.add(round);
          }
        }
      }
    }
    return Lists.reverse(newestFirst);
  }

  /** These last rounds, and the newest one that moved blocks, however long ago that was. */
  public List<RoundRecord> withLastMoves(List<RoundRecord> last) throws IOException {
    if (last.stream().allMatch(round -> round.outcomes().done().isEmpty())) {
      NavigableMap<Long, StateStore.Entry> others = folder.list();
      last.forEach(round -> others.remove(round.number()));
      for (StateStore.Entry file : others.descendingMap().values()) {
        if (summaries.of(file).filter(RoundSummary::hasMoved).isPresent()) {
          return Stream.concat(folder.readable(List.of(file)).stream(), last.stream())
              .sorted(Comparator.comparingLong(RoundRecord::number))
              .toList();
        }
      }
    }
    return last;
  }

  /** Of every round that can be read, oldest first. */
  public List<RoundSummary> summaries() throws IOException {
    List<RoundSummary> all = new ArrayList<>();
    for (StateStore.Entry file : folder.list().values()) {
      summaries.of(file).ifPresent(all::add);
    }
    return all;
  }

  /** The rounds that have a say in a plan, oldest first. */
  public List<RoundRecord> recent() throws IOException {
    Instant since = clock.instant().minus(memory);
    return folder.readable(
        folder.list().values().stream().filter(file -> file.modified().isAfter(since)).toList());
  }

  /**
   * Finds a round by its number.
   *
   * @throws LbmException if the journal does not have it
   */
  public RoundRecord round(long number) throws IOException {
    NavigableMap<Long, StateStore.Entry> files = folder.list();
    StateStore.Entry file = files.get(number);
    return (file == null ? Optional.<RoundRecord>empty() : folder.read(file))
        .orElseThrow(
            () ->
                LbmException.badInput(
                    "The journal has no round " + number + ".",
                    files.isEmpty()
                        ? "It is empty: nothing has run on this nameservice."
                        : Units.format(
                            "It has rounds %s to %s; \"hdfs-lbm status\" lists the last ones.",
                            files.firstKey(), files.lastKey())));
  }

  /**
   * The rounds that may limit a move, oldest first, for the holder of the lock.
   *
   * @throws LbmException if a recent one cannot be read, since its moves limit the next ones
   */
  public List<RoundRecord> current() throws IOException {
    List<RoundRecord> rounds = new ArrayList<>();
    Instant since = clock.instant().minus(kept);
    folder.forgetBefore(since);
    for (StateStore.Entry file : folder.list().values()) {
      if (file.modified().isBefore(since)
          && summaries.of(file).filter(RoundSummary::isSettled).isPresent()) {
        continue;
      }
      if (file.modified().plus(memory).isBefore(clock.instant())) {
        rounds.addAll(folder.readable(List.of(file)));
        continue;
      }
      try {
        folder.read(file).ifPresent(rounds::add);
      } catch (LbmException e) {
        // A file whose writer died with its DataNodes has no length until it is recovered.
        state.recover(file.name());
        throw e;
      }
    }
    return rounds;
  }

  /** The plan of a round that planned for itself and had moves. */
  public Optional<SavedPlan> planOf(long number) throws IOException {
    String name = RoundFiles.planNameOf(number);
    try {
      return Optional.of(
          PlanFile.readSaved(
              PlanFile.FORMAT.read(StateStore.pathOf(name), () -> state.open(name))));
    } catch (FileNotFoundException none) {
      return Optional.empty();
    }
  }

  public void savePlan(long number, Proposal proposal) throws IOException {
    state.replace(
        RoundFiles.planNameOf(number),
        out -> JsonOutput.writeGzipped(out, PlanFile.toJson(proposal)));
  }

  /** A verdict has a file of its own, which is never replaced. */
  public void giveVerdict(RoundRecord round, MeasuredGain measured) throws IOException {
    folder.addVerdict(round.number(), measured);
  }

  /** The number of the newest round, or 0. */
  public long newest() throws IOException {
    NavigableMap<Long, StateStore.Entry> files = folder.list();
    return files.isEmpty() ? 0 : files.lastKey();
  }

  /** Starts the next round's file. */
  public JournalWriter begin(RoundRecord.Intent intent) throws IOException {
    long number = newest() + 1;
    // An admin may have deleted an earlier round of this number.
    folder.deleteVerdict(number);
    StateStore.Appender out = state.create(RoundFiles.nameOf(number));
    try {
      out.append(JournalFile.startLine(number, clock.instant(), intent));
    } catch (IOException e) {
      out.close();
      throw e;
    }
    return new JournalWriter(number, out);
  }

  /** Replaces the whole file, which needs neither a dead writer's lease nor its DataNodes. */
  public void rewrite(RoundRecord round, StateStore.Lease lock) throws IOException {
    // Whoever has taken the lock since the round was read may have settled its moves.
    lock.checkHeld();
    state.replace(RoundFiles.nameOf(round.number()), out -> JournalFile.write(out, round));
  }

  /**
   * Deletes all but the last rounds that were not quick ones, and those that {@code needed} picks.
   * It also saves the summaries.
   */
  public void prune(int count, Predicate<RoundRecord> needed) throws IOException {
    NavigableMap<Long, StateStore.Entry> files = folder.list();
    int left = count;
    for (long number : files.descendingKeySet()) {
      StateStore.Entry file = requireNonNull(files.get(number));
      boolean isQuick = summaries.of(file).filter(RoundSummary::quick).isPresent();
      // The newest gives the next its number.
      if ((!isQuick && left-- > 0) || number == files.lastKey() || files.size() <= count) {
        continue;
      }
      List<RoundRecord> round = folder.readable(List.of(file));
      // One that cannot be read today may have moves that still count.

      if (round.isEmpty()
          ? file.modified().plus(MoveHistory.memory(Settings.defaults())).isBefore(clock.instant())
          : !needed.test(round.get(0))) {
        state.delete(RoundFiles.planNameOf(number));
        folder.deleteVerdict(number);
        state.delete(file.name());
      }
    }
    summaries.save(files.values());
    state.sweep(RoundFiles.FOLDER, clock.instant());
    state.sweep(".", clock.instant());
  }
}
