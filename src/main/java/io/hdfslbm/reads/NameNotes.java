package io.hdfslbm.reads;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multisets;
import com.google.common.collect.SetMultimap;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.cluster.Renames.Kind;
import io.hdfslbm.cluster.Renames.Note;
import io.hdfslbm.cluster.Renames.Use;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The notes of {@link Renames} in bounded memory. What it gives up for room frees no file that may
 * have a stranded stream: a file without a note counts as read, and strandings merge into their
 * folders.
 */
final class NameNotes {
  /** The heap that a note takes, beside its paths. */
  private static final int NOTE_BYTES = 200;

  private static final int MOST_FORMER_NAMES = 8;

  private record Key(Kind kind, String path) {}

  private final Map<Kind, NavigableMap<String, Note>> notes = new EnumMap<>(Kind.class);

  /** The files whose next open is news. Most opens need no more than a look in here. */
  private final Set<String> unread = new HashSet<>();

  private final long mostBytes;
  private final boolean namesAreVital;
  private long bytes;

  /** Null if the notes have changed since. */
  private @Nullable Map<Kind, Map<String, Note>> copy;

  /** Former names are vital if a path is excluded, which they may be under. */
  NameNotes(long mostBytes, boolean namesAreVital) {
    this.namesAreVital = namesAreVital;
    this.mostBytes = mostBytes;
    Arrays.stream(Kind.values()).forEach(kind -> notes.put(kind, new TreeMap<>()));
  }

  /** The notes as they are at each moment. */
  Renames view() {
    return new Renames(Collections.unmodifiableMap(notes), 0, Duration.ZERO);
  }

  Map<Kind, Map<String, Note>> copy() {
    if (copy == null) {
      copy = Maps.toMap(notes.keySet(), kind -> ImmutableMap.copyOf(of(kind)));
    }
    return copy;
  }

  boolean isUnread(String file) {
    return unread.contains(file);
  }

  @Nullable Note get(Kind kind, String path) {
    return of(kind).get(path);
  }

  List<String> atOrUnder(Kind kind, String path) {
    return HdfsPaths.atOrUnder(of(kind).navigableKeySet(), path);
  }

  void put(Kind kind, String path, Note note) {
    remove(kind, path);
    of(kind).put(path, note);
    bytes += bytesOf(path, note);
    copy = null;
    if (kind == Kind.FILE && note.use() != Use.READ) {
      unread.add(path);
    }
  }

  /** Keeps the worse of this note and the one that is there. */
  void merge(Kind kind, String path, Note note) {
    Note old = get(kind, path);
    put(
        kind,
        path,
        old == null
            ? note
            : new Note(
                withLater(old.formerNames(), note.formerNames()),
                Math.max(old.strandedAt(), note.strandedAt()),
                Comparators.max(old.use(), note.use()),
                Math.max(old.notedAt(), note.notedAt())));
  }

  @CanIgnoreReturnValue
  @Nullable Note remove(Kind kind, String path) {
    Note old = of(kind).remove(path);
    if (old != null) {
      bytes -= bytesOf(path, old);
      copy = null;
      if (kind == Kind.FILE) {
        unread.remove(path);
      }
    }
    return old;
  }

  static List<String> withLater(List<String> names, List<String> later) {
    List<String> all = Stream.concat(names.stream(), later.stream()).distinct().toList();
    return all.subList(Math.max(0, all.size() - MOST_FORMER_NAMES), all.size());
  }

  void forgetBefore(long millis) {
    keys()
        .filter(key -> noteOf(key).notedAt() < millis)
        .toList()
        .forEach(key -> remove(key.kind(), key.path()));
  }

  /** Once it is full, it makes room for a good while. */
  void trim() {
    if (bytes <= mostBytes) {
      return;
    }
    long wanted = mostBytes / 4 * 3;
    // What is vital may fill only part of it, so that new files still get their notes.
    mergeIntoFolders(keys().filter(NameNotes::isEmptyPath).toList(), mostBytes / 8);
    mergeIntoFolders(keys().filter(this::isVital).toList(), mostBytes / 2);
    for (Key key :
        keys()
            .filter(each -> !isEmptyPath(each) && !isVital(each))
            .map(each -> Map.entry(each, noteOf(each)))
            .sorted(Comparator.comparingLong(each -> each.getValue().notedAt()))
            .map(Map.Entry::getKey)
            .toList()) {
      if (bytes > wanted) {
        remove(key.kind(), key.path());
      }
    }
  }

  /** The deepest go first, and of those the folders that have most. */
  private void mergeIntoFolders(List<Key> vital, long limit) {
    long others = bytes - vital.stream().mapToLong(key -> bytesOf(key.path(), noteOf(key))).sum();
    SetMultimap<Integer, Key> byDepth = LinkedHashMultimap.create();
    vital.forEach(key -> byDepth.put(CharMatcher.is('/').countIn(key.path()), key));
    for (int depth = byDepth.keySet().stream().reduce(0, Math::max);
        depth > 0 && bytes - others > limit;
        depth--) {
      ListMultimap<Key, Key> byFolder = Multimaps.index(byDepth.get(depth), NameNotes::folderOf);
      for (Key folder : Multisets.copyHighestCountFirst(byFolder.keys()).elementSet()) {
        if (bytes - others > limit) {
          for (Key key : byFolder.get(folder)) {
            Note note = requireNonNull(remove(key.kind(), key.path()));
            long stranded = note.strandedAt() == Note.NEVER ? note.notedAt() : note.strandedAt();
            merge(
                folder.kind(),
                folder.path(),
                new Note(List.of(), stranded, Use.READ, note.notedAt()));
          }
          byDepth.put(depth - 1, folder);
        }
      }
    }
  }

  /** Most paths that were vacated stay empty, so their folder is not taken for one of swaps. */
  private static Key folderOf(Key key) {
    Kind kind = key.kind() == Kind.FILE ? Kind.FOLDER : key.kind();
    return new Key(isEmptyPath(key) ? Kind.DELETED : kind, HdfsPaths.parent(key.path()));
  }

  /** It holds back only what a snapshot has kept of it. */
  private static boolean isEmptyPath(Key key) {
    return key.kind() == Kind.DELETED || key.kind() == Kind.VACATED;
  }

  private boolean isVital(Key key) {
    Note note = noteOf(key);
    return !isEmptyPath(key)
        && (note.strandedAt() != Note.NEVER || (namesAreVital && !note.formerNames().isEmpty()));
  }

  private Stream<Key> keys() {
    return notes.keySet().stream()
        .flatMap(kind -> of(kind).keySet().stream().map(path -> new Key(kind, path)));
  }

  private Note noteOf(Key key) {
    return requireNonNull(get(key.kind(), key.path()));
  }

  private NavigableMap<String, Note> of(Kind kind) {
    return requireNonNull(notes.get(kind));
  }

  private static long bytesOf(String path, Note note) {
    return NOTE_BYTES + path.length() + note.formerNames().stream().mapToLong(String::length).sum();
  }
}
