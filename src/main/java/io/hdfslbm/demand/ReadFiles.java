package io.hdfslbm.demand;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.cluster.HdfsPaths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The files that have been read, kept under their current names through renames and deletes. */
final class ReadFiles {
  private record Entry(SlotCounts counts, @Nullable String otherPath) {}

  private final Map<String, Entry> entries = new HashMap<>();

  /** The keys of {@link #entries}, sorted so that the files of a folder are adjacent. */
  private final NavigableSet<String> paths = new TreeSet<>();

  /** The path of each entry that has another, by that other. */
  private final NavigableMap<String, String> byOtherPath = new TreeMap<>();

  void read(String path, long slot) {
    Entry entry = entries.get(path);
    if (entry == null) {
      settle(path);
      if (!entries.containsKey(path)) {
        put(path, new Entry(new SlotCounts(), null));
      }
      entry = requireNonNull(entries.get(path));
    }
    entry.counts.add(slot, 1);
  }

  void delete(String path) {
    settle(path);
    atOrUnder(path).forEach(this::take);
  }

  void renameOver(String source, String destination) {
    if (!source.equals(destination)) {
      settle(source);
      delete(destination);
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
    Entry earlier = entries.get(destination);
    if (earlier != null) {
      take(destination);
      if (earlier.otherPath != null) {
        put(earlier.otherPath, new Entry(earlier.counts, null));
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
    entries.values().forEach(entry -> entry.counts.dropBefore(slot));
    entries.entrySet().stream()
        .filter(entry -> entry.getValue().counts.isEmpty())
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::take);
  }

  /** Forgets the less read half of the files, and adds their reads to {@code dropped}. */
  void keepHeavyHitters(SlotCounts dropped) {
    long[] totals =
        entries.values().stream().mapToLong(entry -> entry.counts.total()).sorted().toArray();
    int half = totals.length / 2;
    long median = totals[half];
    long ties = half - Arrays.stream(totals).filter(total -> total < median).count();
    // In hash order, so that ties do not always fall on the same folders.
    for (String path : List.copyOf(entries.keySet())) {
      long total = requireNonNull(entries.get(path)).counts.total();
      if (total < median || (total == median && ties-- > 0)) {
        dropped.addAll(take(path).counts);
      }
    }
  }

  int size() {
    return entries.size();
  }

  /** In the order of their paths. No slot may precede {@code firstSlot}. */
  List<FileReads> from(long firstSlot) {
    return paths.stream()
        .map(
            path -> {
              Entry entry = requireNonNull(entries.get(path));
              return new FileReads(path, entry.otherPath, entry.counts.from(firstSlot));
            })
        .toList();
  }

  /** This path has just been used, so a file that might have gone there did. */
  private void settle(String used) {
    for (String other : atOrUnder(byOtherPath.navigableKeySet(), used)) {
      String path = requireNonNull(byOtherPath.get(other));
      if (!HdfsPaths.isAtOrUnder(path, used) && !entries.containsKey(other)) {
        put(other, new Entry(take(path).counts, null));
      }
    }
  }

  private void move(String source, String destination, @Nullable String otherDestination) {
    for (String path : atOrUnder(source)) {
      Entry entry = take(path);
      String rest = path.substring(source.length());
      String otherPath = otherDestination == null ? null : otherDestination + rest;
      if (entry.otherPath != null
          && !rest.isEmpty()
          && HdfsPaths.isAtOrUnder(entry.otherPath, source)) {
        otherPath = destination + entry.otherPath.substring(source.length());
      }
      put(destination + rest, new Entry(entry.counts, otherPath));
    }
  }

  private List<String> atOrUnder(String path) {
    return atOrUnder(paths, path);
  }

  private static List<String> atOrUnder(NavigableSet<String> sorted, String path) {
    if (sorted.isEmpty()) {
      return List.of();
    }
    String prefix = HdfsPaths.child(path, "");
    // '0' follows '/', so this range is everything under the folder.
    List<String> found =
        new ArrayList<>(
            sorted.subSet(prefix, false, prefix.substring(0, prefix.length() - 1) + "0", false));
    if (sorted.contains(path)) {
      found.add(path);
    }
    return found;
  }

  private void put(String path, Entry entry) {
    if (!paths.add(path)) {
      take(path);
      paths.add(path);
    }
    entries.put(path, entry);
    if (entry.otherPath != null) {
      byOtherPath.put(entry.otherPath, path);
    }
  }

  private Entry take(String path) {
    paths.remove(path);
    Entry entry = requireNonNull(entries.remove(path));
    if (entry.otherPath != null) {
      byOtherPath.remove(entry.otherPath, path);
    }
    return entry;
  }
}
