package io.hdfslbm.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the logs show of the files' earlier names. A stream that misses a block asks for it again by
 * the path that it was opened with, and reads whatever file is there by then. A rename therefore
 * <em>strands</em> the streams that are open: they work only while no block moves.
 *
 * @param notes of each kind, by path
 * @param heardUntil the time of the newest event, in milliseconds since the epoch
 * @param streamAge how long a stranded stream may stay open
 */
public record Renames(Map<Kind, Map<String, Note>> notes, long heardUntil, Duration streamAge) {
  public static final Renames NONE = new Renames(Map.of(), 0, Duration.ZERO);

  /** What a note is about. */
  public enum Kind {
    /** The file at exactly this path. */
    FILE,
    /** Everything at or under this path that has no nearer note. */
    FOLDER,
    /** What was at this path has been deleted, and may live on in a snapshot. */
    DELETED,
    /** What was at this path has been renamed under its readers. */
    VACATED,
    /** The same, and another file has come there since. */
    SWAPPED
  }

  /** Whether a file has been opened under its present name. */
  public enum Use {
    /** Not since it was created there. */
    NEW,
    /** Not since it was renamed. */
    UNREAD,
    /** Only for a moment under a temporary name, as a writer checks its work. */
    CHECKED,
    READ
  }

  /**
   * What is known of one path. Times are in milliseconds since the epoch.
   *
   * @param formerNames the oldest first
   * @param strandedAt when streams were last stranded, or {@link #NEVER}
   * @param notedAt when it got its name, or was first opened under it
   */
  public record Note(List<String> formerNames, long strandedAt, Use use, long notedAt) {
    public static final long NEVER = Long.MIN_VALUE;

    public Note {
      formerNames = List.copyOf(formerNames);
    }

    /** What this note of a folder says of something under it, such as "/a/b". */
    public Note under(String rest) {
      return new Note(Lists.transform(formerNames, name -> name + rest), strandedAt, use, notedAt);
    }
  }

  /** The note of the file at this path, or else that of the nearest folder. */
  public Optional<Note> noteOf(String path) {
    return Optional.ofNullable(of(Kind.FILE).get(path)).or(() -> folderNoteOf(path));
  }

  public Optional<Note> folderNoteOf(String path) {
    return keysAbove(Kind.FOLDER, path)
        .findFirst()
        .map(
            folder ->
                requireNonNull(of(Kind.FOLDER).get(folder)).under(HdfsPaths.rest(path, folder)));
  }

  /** The note of a file that may have streams under another name. */
  public Optional<Note> strandingOf(String path) {
    return noteOf(path).filter(this::isRecent);
  }

  /** The path, or the folder above it, from which something was taken away under its readers. */
  public Optional<String> swapAt(String path, boolean byDeletionToo) {
    return (byDeletionToo
            ? Stream.of(Kind.SWAPPED, Kind.VACATED, Kind.DELETED)
            : Stream.of(Kind.SWAPPED, Kind.VACATED))
        .flatMap(
            kind ->
                keysAbove(kind, path).filter(key -> isRecent(requireNonNull(of(kind).get(key)))))
        .findFirst();
  }

  /** Whether any file at all may have streams under another name. */
  public boolean strandsAny() {
    return Stream.of(Kind.SWAPPED, Kind.VACATED, Kind.FOLDER, Kind.FILE)
        .anyMatch(kind -> of(kind).values().stream().anyMatch(this::isRecent));
  }

  /** This path and the folders above it, as far as they have such a note. The nearest is first. */
  public Stream<String> keysAbove(Kind kind, String path) {
    return of(kind).isEmpty()
        ? Stream.empty()
        : HdfsPaths.upwardsFrom(path).filter(of(kind)::containsKey);
  }

  public Map<String, Note> of(Kind kind) {
    return notes.getOrDefault(kind, Map.of());
  }

  private boolean isRecent(Note note) {
    return note.strandedAt() > heardUntil - streamAge.toMillis();
  }
}
