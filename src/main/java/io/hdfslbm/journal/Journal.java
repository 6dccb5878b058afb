package io.hdfslbm.journal;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.metrics.RoundVerdict;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.plan.SavedPlan;
import io.hdfslbm.state.StateStore;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The record of every round, a file each in HDFS. Anyone may read it; only the holder of the lock
 * may write. Not thread-safe.
 */
public final class Journal {

  private static final String FOLDER = "journal";
  private static final Pattern NAME = Pattern.compile(FOLDER + "/(\\d{1,18})\\.jsonl");

  private static final JsonFormat VERDICT = new JsonFormat("verdict", 1, "Delete it.");

  private final StateStore state;
  private final Duration memory;
  private final Clock clock;
  private final Progress progress;

  /** Rounds that have ended, for as long as their files stay the same. */
  private final Map<StateStore.Entry, RoundRecord> cache = new HashMap<>();

  /** The verdicts' files, as of the last listing. */
  private final Set<String> verdictFiles = new HashSet<>();

  private final Map<String, MeasuredGain> verdicts = new HashMap<>();

  public Journal(StateStore state, RunContext context) {
    this.state = state;
    this.memory = MoveHistory.memory(context.settings());
    this.clock = context.clock();
    this.progress = context.progress();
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
    for (StateStore.Entry file : files().descendingMap().values()) {
      boolean wanted = regular < count;
      lately = wanted ? Comparators.min(lately, file.modified()) : lately;
      if (wanted || file.modified().isAfter(lately)) {
        for (RoundRecord round : readable(List.of(file))) {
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
      NavigableMap<Long, StateStore.Entry> others = files();
      last.forEach(round -> others.remove(round.number()));
      for (StateStore.Entry file : others.descendingMap().values()) {
        for (RoundRecord round : readable(List.of(file))) {
          if (!round.outcomes().done().isEmpty()) {
            return Stream.concat(Stream.of(round), last.stream())
                .sorted(Comparator.comparingLong(RoundRecord::number))
                .toList();
          }
        }
      }
    }
    return last;
  }

  /** The rounds that have a say in a plan, oldest first. */
  public List<RoundRecord> recent() throws IOException {
    Instant since = clock.instant().minus(memory);
    return readable(
        files().values().stream().filter(file -> file.modified().isAfter(since)).toList());
  }

  /**
   * Finds a round by its number.
   *
   * @throws LbmException if the journal does not have it
   */
  public RoundRecord round(long number) throws IOException {
    NavigableMap<Long, StateStore.Entry> files = files();
    StateStore.Entry file = files.get(number);
    return (file == null ? Optional.<RoundRecord>empty() : read(file))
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
   * Every round, oldest first, for the holder of the lock.
   *
   * @throws LbmException if a recent one cannot be read, since its moves limit the next ones
   */
  public List<RoundRecord> all() throws IOException {
    List<RoundRecord> rounds = new ArrayList<>();
    for (StateStore.Entry file : files().values()) {
      if (file.modified().plus(memory).isBefore(clock.instant())) {
        rounds.addAll(readable(List.of(file)));
        continue;
      }
      try {
        read(file).ifPresent(rounds::add);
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
    String name = planNameOf(number);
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
        planNameOf(number), out -> JsonOutput.writeGzipped(out, PlanFile.toJson(proposal)));
  }

  /** A verdict has a file of its own, which is never replaced. */
  public void giveVerdict(RoundRecord round, MeasuredGain measured) throws IOException {
    String name = verdictNameOf(round.number());
    state.createOnce(name, out -> out.write(JsonOutput.line(VERDICT.start().putAll(measured))));
    verdictFiles.add(name);
  }

  /** The number of the newest round, or 0. */
  public long newest() throws IOException {
    NavigableMap<Long, StateStore.Entry> files = files();
    return files.isEmpty() ? 0 : files.lastKey();
  }

  /** Starts the next round's file. */
  public Writer begin(RoundRecord.Intent intent) throws IOException {
    long number = newest() + 1;
    // An admin may have deleted an earlier round of this number.
    if (verdictFiles.remove(verdictNameOf(number))) {
      state.delete(verdictNameOf(number));
      verdicts.remove(verdictNameOf(number));
    }
    StateStore.Appender out = state.create(nameOf(number));
    try {
      out.append(JournalFile.startLine(number, clock.instant(), intent));
    } catch (IOException e) {
      out.close();
      throw e;
    }
    return new Writer(number, out);
  }

  /** Replaces the whole file, which needs neither a dead writer's lease nor its DataNodes. */
  public void rewrite(RoundRecord round, StateStore.Lease lock) throws IOException {
    // Whoever has taken the lock since the round was read may have settled its moves.
    lock.checkHeld();
    state.replace(nameOf(round.number()), out -> JournalFile.write(out, round));
  }

  /**
   * Deletes all but the last rounds that were not quick ones, and those that {@code needed} picks.
   */
  public void prune(int kept, Predicate<RoundRecord> needed) throws IOException {
    NavigableMap<Long, StateStore.Entry> files = files();
    int left = kept;
    for (long number : files.size() > kept ? files.descendingKeySet() : Set.<Long>of()) {
      StateStore.Entry file = requireNonNull(files.get(number));
      List<RoundRecord> round = readable(List.of(file));
      // The newest gives the next its number.
      if ((round.stream().noneMatch(each -> each.intent().quick()) && left-- > 0)
          || number == files.lastKey()) {
        continue;
      }
      // One that cannot be read today may have moves that still count.
      if (round.isEmpty()
          ? file.modified().plus(MoveHistory.memory(Settings.defaults())).isBefore(clock.instant())
          : !needed.test(round.get(0))) {
        state.delete(planNameOf(number));
        if (verdictFiles.contains(verdictNameOf(number))) {
          state.delete(verdictNameOf(number));
        }
        state.delete(file.name());
      }
    }
    state.sweep(FOLDER, clock.instant());
    state.sweep(".", clock.instant());
  }

  private NavigableMap<Long, StateStore.Entry> files() throws IOException {
    NavigableMap<Long, StateStore.Entry> files = new TreeMap<>();
    verdictFiles.clear();
    for (StateStore.Entry file : state.list(FOLDER)) {
      Matcher name = NAME.matcher(file.name());
      if (name.matches()) {
        files.put(Long.parseLong(name.group(1)), file);
      } else if (file.name().endsWith(".verdict.json")) {
        verdictFiles.add(file.name());
      }
    }
    cache.keySet().retainAll(Set.copyOf(files.values()));
    verdicts.keySet().retainAll(verdictFiles);
    return files;
  }

  private List<RoundRecord> readable(Collection<StateStore.Entry> files) throws IOException {
    List<RoundRecord> rounds = new ArrayList<>();
    for (StateStore.Entry file : files) {
      try {
        read(file).ifPresent(rounds::add);
      } catch (LbmException e) {
        progress.warn(e.problem());
      }
    }
    return rounds;
  }

  private Optional<RoundRecord> read(StateStore.Entry file) throws IOException {
    RoundRecord known = cache.get(file);
    if (known != null) {
      return Optional.of(withVerdict(known));
    }
    String path = StateStore.pathOf(file.name());
    try (InputStream in = state.open(file.name())) {
      Optional<RoundRecord> round = JournalFile.read(path, in);
      round.filter(read -> read.end() != null).ifPresent(read -> cache.put(file, read));
      return round.map(this::withVerdict);
    } catch (FileNotFoundException justPruned) {
      return Optional.empty();
    } catch (IOException e) {
      state.list(FOLDER); // Fails in its turn if it is the NameNode that is away.
      throw new LbmException(
              Reason.JOURNAL_UNUSABLE,
              "Cannot read the journal " + path + ": " + LbmException.gist(e) + ".",
              "Run again when its DataNodes are back. If it is lost, delete it.")
          .causedBy(e);
    }
  }

  /** A verdict that cannot be read does not keep the round's moves from counting. */
  private RoundRecord withVerdict(RoundRecord round) {
    String name = verdictNameOf(round.number());
    if (round.verdict() != RoundVerdict.UNKNOWN || !verdictFiles.contains(name)) {
      return round;
    }
    try {
      if (!verdicts.containsKey(name)) {
        verdicts.put(
            name, MeasuredGain.read(VERDICT.read(StateStore.pathOf(name), () -> state.open(name))));
      }
      return round.with(requireNonNull(verdicts.get(name)));
    } catch (IOException | LbmException e) {
      progress.warn("the verdict on round " + round.number() + " could not be read", e);
      return round;
    }
  }

  private static String verdictNameOf(long number) {
    return Units.format("%s/%08d.verdict.json", FOLDER, number);
  }

  private static LbmException unwritable(IOException cause) {
    return new LbmException(
            Reason.JOURNAL_UNUSABLE,
            "The journal could not be written: " + LbmException.gist(cause) + ".",
            "No block moves without it. Check that HDFS takes writes, and that "
                + HdfsPaths.STATE
                + " is within its quotas, and run again.")
        .causedBy(cause);
  }

  private static String planNameOf(long number) {
    return Units.format("%s/%08d.plan.json.gz", FOLDER, number);
  }

  private static String nameOf(long number) {
    return Units.format("%s/%08d.jsonl", FOLDER, number);
  }

  /** A round's file while the round runs. */
  public static final class Writer implements Closeable {
    private final long number;
    private final StateStore.Appender out;

    private Writer(long number, StateStore.Appender out) {
      this.number = number;
      this.out = out;
    }

    public long number() {
      return number;
    }

    /** Returns once the entry is on the DataNodes' disks. */
    public void record(RoundRecord.Entry entry) {
      try {
        out.append(JournalFile.line(entry));
      } catch (IOException e) {
        throw unwritable(e);
      }
    }

    public void end(RoundRecord.End end) throws IOException {
      out.append(JournalFile.line(end));
    }

    @Override
    public void close() {
      out.close();
    }
  }
}
