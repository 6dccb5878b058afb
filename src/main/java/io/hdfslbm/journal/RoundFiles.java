package io.hdfslbm.journal;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.state.StateStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The journal's folder: the names of its files, and what was last read from them. */
final class RoundFiles {
  static final String FOLDER = "journal";
  private static final Pattern NAME = Pattern.compile(FOLDER + "/(\\d{1,18})\\.jsonl");
  private static final JsonFormat VERDICT = new JsonFormat("verdict", 1, "Delete it.");

  private final StateStore state;
  private final Progress progress;

  /** Rounds that have ended, for as long as their files stay the same. */
  private final Map<StateStore.Entry, RoundRecord> cache = new HashMap<>();

  /** The verdicts' files, as of the last listing. */
  private final Set<String> verdictFiles = new HashSet<>();

  private final Map<String, MeasuredGain> verdicts = new HashMap<>();

  RoundFiles(StateStore state, Progress progress) {
    this.state = state;
    this.progress = progress;
  }

  void addVerdict(long number, MeasuredGain measured) throws IOException {
    state.createOnce(
        verdictNameOf(number), out -> out.write(JsonOutput.line(VERDICT.start().putAll(measured))));
    verdictFiles.add(verdictNameOf(number));
  }

  void deleteVerdict(long number) throws IOException {
    if (verdictFiles.remove(verdictNameOf(number))) {
      state.delete(verdictNameOf(number));
      verdicts.remove(verdictNameOf(number));
    }
  }

  NavigableMap<Long, StateStore.Entry> list() throws IOException {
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

  List<RoundRecord> readable(Collection<StateStore.Entry> files) throws IOException {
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

  Optional<RoundRecord> read(StateStore.Entry file) throws IOException {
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
    if (round.verdict() != Verdict.UNKNOWN || !verdictFiles.contains(name)) {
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

  static String planNameOf(long number) {
    return Units.format("%s/%08d.plan.json.gz", FOLDER, number);
  }

  static String nameOf(long number) {
    return Units.format("%s/%08d.jsonl", FOLDER, number);
  }

  /** It changes whenever the round's file does, and when it gets a verdict. */
  String stampOf(StateStore.Entry file) {
    return Units.format(
        "%s %d %d %s", file.name(), file.bytes(), file.modified().toEpochMilli(), hasVerdict(file));
  }

  boolean hasVerdict(StateStore.Entry file) {
    return verdictFiles.contains(file.name().replace(".jsonl", ".verdict.json"));
  }

  /** The same as {@link #readable}, for a round that is not worth keeping in memory. */
  Optional<RoundRecord> readOnce(StateStore.Entry file) throws IOException {
    boolean wasKept = cache.containsKey(file);
    List<RoundRecord> round = readable(List.of(file));
    if (!wasKept) {
      cache.remove(file);
    }
    return round.stream().findAny();
  }

  void forgetBefore(Instant time) {
    cache.keySet().removeIf(file -> file.modified().isBefore(time));
  }
}
