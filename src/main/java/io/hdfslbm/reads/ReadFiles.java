package io.hdfslbm.reads;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The files that have been read, kept under their current names through renames and deletes. */
final class ReadFiles {
  /** One file's reads. */
  static final class Entry extends SlotCounts {
    private @Nullable String otherPath;
    private long firstMillis = Long.MAX_VALUE;
    private long lastMillis;

    /** Null unless it has been renamed since it was last read. */
    private @Nullable Rename rename;

    private int generation;

    /** Rises with each open that follows another at once, and falls with each that does not. */
    private int pairing;

    /** Null unless users are kept. */
    private @Nullable UserShares users;
  }

  private record Rename(String from, long millis) {}

  /** A renamed file is retired when it has missed this many reads, over at least this long. */
  private static final int MISSED_READS = 3;

  private static final long LEAST_SILENCE_MILLIS = 60_000;

  /** A task's second open comes as soon as it has read the footer. */
  private static final long PAIR_MILLIS = 200;

  /**
   * Where tasks open twice, half of the opens follow another. This weight puts the line at a fifth.
   */
  private static final int PAIR_WEIGHT = 4;

  private static final int MOST_PAIRING = 100;

  private static final int USERS_OF_A_FILE = 16;

  private static final long MOST_PATH_CHARS = Runtime.getRuntime().maxMemory() / 8;

  private final Map<String, Entry> entries = new HashMap<>();

  /** The keys of {@link #entries}, sorted so that the files of a folder are adjacent. */
  private final NavigableSet<String> sorted = new TreeSet<>();

  /** Keys that are not yet in {@link #sorted}. Many are dropped before anything needs the order. */
  private final List<String> unsorted = new ArrayList<>();

  /** The path of each entry that has another, by that other. */
  private final NavigableMap<String, String> byOtherPath = new TreeMap<>();

  private final boolean keepsUsers;
  private long pathChars;
  private int generations;
  private long nowMillis = Long.MIN_VALUE;

  ReadFiles(boolean keepsUsers) {
    this.keepsUsers = keepsUsers;
  }

  /** Empty unless users are kept. */
  Map<String, Long> usersOf(String path) {
    return Optional.ofNullable(entries.get(byOtherPath.getOrDefault(path, path)))
        .map(entry -> entry.users)
        .map(UserShares::opens)
        .orElse(Map.of());
  }

  boolean has(String path) {
    return entries.containsKey(path);
  }

  void advanceTo(long millis) {
    nowMillis = Math.max(nowMillis, millis);
  }

  void read(String path, long slot, AuditEvent open) {
    Entry entry = entries.get(path);
    if (entry == null) {
      settle(path);
      entry = entries.computeIfAbsent(path, key -> new Entry());
      entry.generation = ++generations;
      unsorted.add(path);
      pathChars += path.length();
    }
    entry.add(slot, open.count());
    if (keepsUsers) {
      entry.users = entry.users != null ? entry.users : new UserShares(USERS_OF_A_FILE);
      entry.users.add(open.user(), slot, open.count());
    }
    boolean follows =
        open.count() > 1 || Math.abs(open.epochMillis() - entry.lastMillis) <= PAIR_MILLIS;
    entry.pairing =
        Ints.constrainToRange(
            entry.pairing + (follows ? PAIR_WEIGHT : -1), -MOST_PAIRING, MOST_PAIRING);
    entry.firstMillis = Math.min(entry.firstMillis, open.epochMillis());
    entry.lastMillis = Math.max(entry.lastMillis, open.epochMillis());
    entry.rename = null;
  }

  void restore(FileReads file, long firstSlot, long slotMillis) {
    Entry entry = new Entry();
    for (int i = 0; i < file.series().size(); i++) {
      entry.add(firstSlot + file.series().slot(i), (long) file.series().reads(i));
      entry.lastMillis = (firstSlot + file.series().slot(i)) * slotMillis;
      entry.firstMillis = Math.min(entry.firstMillis, entry.lastMillis);
    }
    entry.pairing = file.openedSingly() ? -PAIR_WEIGHT : 0;
    put(file.path(), entry, file.otherPath());
  }

  /** A file that was read after that time is a new one, whose lines came first. */
  void delete(String path, long millis) {
    settle(path);
    atOrUnder(path).stream()
        .filter(each -> requireNonNull(entries.get(each)).lastMillis <= millis)
        .forEach(this::take);
  }

  void renameOver(String source, String destination) {
    if (!source.equals(destination)) {
      settle(source);
      delete(destination, Long.MAX_VALUE);
      move(source, destination, null);
    }
  }

  /** The old form of rename, which moves the source into the destination if that is a folder. */
  void rename(String source, String destination) {
    settle(source);
    if (source.equals(destination) || atOrUnder(source).isEmpty()) {
      return;
    }
    // This form never replaces a file, so a "file" here is one that went into this folder.
    if (entries.containsKey(destination)) {
      Entry earlier = take(destination);
      if (earlier.otherPath != null) {
        put(earlier.otherPath, earlier, null);
      }
    }
    String inside = HdfsPaths.child(destination, HdfsPaths.name(source));
    if (destination.equals("/") || !atOrUnder(destination).isEmpty()) {
      renameOver(source, inside);
    } else {
      move(source, destination, inside);
    }
  }

  void dropBefore(long slot) {
    for (Entry entry : entries.values()) {
      entry.dropBefore(slot);
      if (entry.users != null) {
        entry.users.dropBefore(slot);
      }
    }
    forget(entry -> entry.total() == 0);
  }

  /** Forgets the less read half of the files, and hands over their reads. */
  void keepHeavyHitters(Consumer<SlotCounts> dropped) {
    long[] totals = entries.values().stream().mapToLong(Entry::total).sorted().toArray();
    int half = totals.length / 2;
    long median = totals[half];
    AtomicLong ties =
        new AtomicLong(half - Arrays.stream(totals).filter(total -> total < median).count());
    forget(
        entry -> {
          boolean light =
              entry.total() < median || (entry.total() == median && ties.getAndDecrement() > 0);
          if (light) {
            dropped.accept(entry);
          }
          return light;
        });
  }

  /** Whether it has more files than this, or paths that would fill too much of the heap. */
  boolean exceeds(int mostFiles) {
    return entries.size() > mostFiles || (pathChars > MOST_PATH_CHARS && entries.size() > 1);
  }

  int size() {
    return entries.size();
  }

  /** In the order of their paths. No slot may precede {@code firstSlot}. */
  List<FileReads> from(long firstSlot, boolean retired) {
    return entries.entrySet().parallelStream()
        .filter(file -> isRetired(file.getValue()) == retired)
        .map(file -> readsOf(file, file.getValue().from(firstSlot)))
        .sorted(Comparator.comparing(FileReads::path))
        .toList();
  }

  /** The reads from this slot on, which begins at that time. The most read file comes first. */
  List<FileReads> latest(long firstSlot, long millis) {
    return entries.entrySet().stream()
        .filter(file -> file.getValue().lastMillis >= millis && !isRetired(file.getValue()))
        .map(file -> readsOf(file, file.getValue().from(firstSlot).from(0)))
        .sorted(
            Comparator.comparingDouble((FileReads file) -> -file.series().total())
                .thenComparing(FileReads::path))
        .toList();
  }

  /** Its readers have gone on to a new file of its old name, or should have come back by now. */
  private boolean isRetired(Entry entry) {
    Rename rename = entry.rename;
    if (rename == null) {
      return false;
    }
    Entry successor = entries.get(rename.from);
    double silence = (double) (nowMillis - rename.millis);
    return (successor != null && successor.rename == null)
        || (silence >= LEAST_SILENCE_MILLIS
            && silence * (double) entry.total()
                >= MISSED_READS * (double) (rename.millis - entry.firstMillis));
  }

  private static FileReads readsOf(Map.Entry<String, Entry> file, Series series) {
    Entry entry = file.getValue();
    return new FileReads(
        file.getKey(), entry.otherPath, series, entry.pairing < -1, entry.generation);
  }

  private void forget(Predicate<Entry> unwanted) {
    if (entries.values().removeIf(unwanted)) {
      pathChars = entries.keySet().stream().mapToLong(String::length).sum();
      sorted.retainAll(entries.keySet());
      unsorted.retainAll(entries.keySet());
      byOtherPath.values().retainAll(entries.keySet());
    }
  }

  /** This path has just been used, so a file that might have gone there did. */
  private void settle(String used) {
    for (String other : HdfsPaths.atOrUnder(byOtherPath.navigableKeySet(), used)) {
      String path = byOtherPath.get(other);
      if (path != null && !HdfsPaths.isAtOrUnder(path, used) && !entries.containsKey(other)) {
        put(other, take(path), null);
      }
    }
  }

  private void move(String source, String destination, @Nullable String otherDestination) {
    for (String path : atOrUnder(source)) {
      Entry entry = take(path);
      entry.rename = entry.rename != null ? entry.rename : new Rename(path, nowMillis);
      String rest = path.substring(source.length());
      String otherPath = otherDestination == null ? null : otherDestination + rest;
      if (entry.otherPath != null
          && !rest.isEmpty()
          && HdfsPaths.isAtOrUnder(entry.otherPath, source)) {
        otherPath = destination + entry.otherPath.substring(source.length());
      }
      put(destination + rest, entry, otherPath);
    }
  }

  private List<String> atOrUnder(String path) {
    return HdfsPaths.atOrUnder(sorted(), path);
  }

  private NavigableSet<String> sorted() {
    sorted.addAll(unsorted);
    unsorted.clear();
    return sorted;
  }

  private void put(String path, Entry entry, @Nullable String otherPath) {
    if (entries.containsKey(path)) {
      take(path);
    }
    entry.otherPath = otherPath;
    entry.generation = ++generations;
    entries.put(path, entry);
    pathChars += path.length();
    unsorted.add(path);
    if (otherPath != null) {
      byOtherPath.put(otherPath, path);
    }
  }

  private Entry take(String path) {
    sorted().remove(path);
    pathChars -= path.length();
    Entry entry = requireNonNull(entries.remove(path));
    if (entry.otherPath != null) {
      byOtherPath.remove(entry.otherPath, path);
    }
    return entry;
  }
}
