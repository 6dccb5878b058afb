package io.hdfslbm.journal;

import com.google.common.base.Suppliers;
import io.hdfslbm.Progress;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.state.SavedFile;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The summaries of the rounds that have ended, in one file. A month of rounds can have a million
 * moves, which are then not read again. Not thread-safe.
 */
final class Summaries {
  static final String NAME = "summaries.json.gz";

  private final SavedFile saved;
  private final RoundFiles folder;

  /**
   * A summary holds for as long as its round's files have the same {@linkplain RoundFiles#stampOf
   * stamp}.
   */
  private final Supplier<Map<String, RoundSummary>> byStamp = Suppliers.memoize(this::load);

  private boolean changed;

  Summaries(RoundFiles folder, StateStore state, Progress progress) {
    this.folder = folder;
    saved = new SavedFile(NAME, "summaries", state, progress);
  }

  /** Takes a file of the latest listing. Empty if it cannot be read. */
  Optional<RoundSummary> of(StateStore.Entry file) throws IOException {
    String stamp = folder.stampOf(file);
    RoundSummary known = byStamp.get().get(stamp);
    if (known != null) {
      return Optional.of(known);
    }
    Optional<RoundSummary> read = folder.readOnce(file).map(RoundSummary::of);
    // A verdict that could not be read now may be read later.
    if (read.isPresent()
        && read.get().ended()
        && !(folder.hasVerdict(file) && read.get().verdict() == Verdict.UNKNOWN)) {
      byStamp.get().put(stamp, read.get());
      changed = true;
    }
    return read;
  }

  /** Keeps those of these files for later commands. Only the holder of the lock may. */
  void save(Collection<StateStore.Entry> files) {
    byStamp
        .get()
        .keySet()
        .retainAll(files.stream().map(folder::stampOf).collect(Collectors.toSet()));
    if (changed) {
      changed = false;
      saved.write(
          new JsonFields()
              .putEach(
                  "rounds",
                  byStamp.get().entrySet(),
                  each -> each.getValue().toJson().put("stamp", each.getKey())));
    }
  }

  private Map<String, RoundSummary> load() {
    Map<String, RoundSummary> rounds = new HashMap<>();
    saved.read(
        "rounds", round -> rounds.put(round.text("stamp"), RoundSummary.read(round)), rest -> {});
    return rounds;
  }
}
