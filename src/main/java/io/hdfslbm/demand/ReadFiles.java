package io.hdfslbm.demand;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.cluster.HdfsPaths;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  void read(String path, long slot) {
    Entry entry = entries.get(path);
    if (entry == null) {
      entry = new Entry(new SlotCounts(), null);
      put(path, entry);
    }
    entry.counts.add(slot, 1);
  }

  void delete(String path) {
    atOrUnder(path).forEach(this::take);
  }

  void renameOver(String source, String destination) {
    if (!source.equals(destination)) {
      delete(destination);
      move(source, destination, null);
    }
  }

  /** The old form of rename, which moves the source into the destination if that is a folder. */
  void rename(String source, String destination) {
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
    entries.values().removeIf(entry -> entry.counts.isEmpty());
    paths.retainAll(entries.keySet());
  }

  int size() {
    return entries.size();
  }

  /** In the order of their paths. No slot may precede {@code firstSlot}. */
  List<FileReads> from(long firstSlot) {
    Map<String, FileReads> files = new TreeMap<>();
    entries.forEach(
        (path, entry) -> {
          Series series = entry.counts.from(firstSlot);
          // A later read under the other path shows that the file went there.
          FileReads file =
              entry.otherPath != null && entries.containsKey(entry.otherPath)
                  ? new FileReads(entry.otherPath, null, series)
                  : new FileReads(path, entry.otherPath, series);
          files.merge(
              file.path(),
              file,
              (a, b) -> new FileReads(a.path(), null, a.series().plus(b.series())));
        });
    return List.copyOf(files.values());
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
    String prefix = HdfsPaths.child(path, "");
    // '0' follows '/', so this range is everything under the folder.
    List<String> found =
        new ArrayList<>(
            paths.subSet(prefix, false, prefix.substring(0, prefix.length() - 1) + "0", false));
    if (entries.containsKey(path)) {
      found.add(path);
    }
    return found;
  }

  private void put(String path, Entry entry) {
    entries.put(path, entry);
    paths.add(path);
  }

  private Entry take(String path) {
    paths.remove(path);
    return requireNonNull(entries.remove(path));
  }
}
