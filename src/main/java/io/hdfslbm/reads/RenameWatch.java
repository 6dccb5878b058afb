package io.hdfslbm.reads;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import com.google.common.collect.Maps;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.cluster.Renames.Kind;
import io.hdfslbm.cluster.Renames.Note;
import io.hdfslbm.cluster.Renames.Use;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Draws {@link Renames} from audit events. A stream may be older than the logs, so a rename strands
 * streams unless the file is known to have none: the logs show its creation and no open since, or
 * its name is a temporary one.
 */
final class RenameWatch {
  /** HBase and Hive open a file that they have written a few times at once, and close it again. */
  private static final Duration LONGEST_CHECK = Duration.ofMinutes(1);

  private final NameNotes notes;
  private final Renames known;
  private final Predicate<String> wasOpened;
  private final Duration streamAge;

  /** As in the journal, a short stream age does not end the memory. */
  private final long keptMillis;

  private long heardUntil;
  private long nextSweep = Long.MIN_VALUE;

  /** The predicate says whether a file is known to have been read under a path. */
  RenameWatch(Duration streamAge, NameNotes notes, Predicate<String> wasOpened) {
    this.streamAge = streamAge;
    this.wasOpened = wasOpened;
    this.notes = notes;
    known = notes.view();
    keptMillis =
        Comparators.max(streamAge, Settings.defaults().get(Keys.MAX_STREAM_AGE)).toMillis();
  }

  void restore(Renames saved) {
    saved
        .notes()
        .forEach((kind, byPath) -> byPath.forEach((path, note) -> notes.put(kind, path, note)));
    heardUntil = saved.heardUntil();
  }

  Renames renames() {
    return new Renames(notes.copy(), heardUntil, streamAge);
  }

  /** Takes the event's own path, normalized. Call before the reads of that path are renamed. */
  void accept(AuditEvent event, String path) {
    long millis = event.epochMillis();
    heardUntil = Math.max(heardUntil, millis);
    switch (event.kind()) {
      case OPEN, WEB_OPEN, PERMITTED_READ -> open(path, millis);
      case CREATE -> create(path, millis);
      case DELETE -> leave(path, millis, Kind.DELETED);
      case TRASH -> leave(path, millis, Kind.VACATED);
      case RENAME, RENAME_OVER ->
          rename(
              path,
              HdfsPaths.normalize(event.destination()),
              millis,
              event.kind() == AuditEvent.Kind.RENAME_OVER);
      case BLOCK_READ, DROPPED, OTHER -> {}
    }
    if (heardUntil >= nextSweep) {
      notes.forgetBefore(heardUntil - keptMillis);
      nextSweep = heardUntil + Duration.ofHours(1).toMillis();
    }
    notes.trim();
  }

  private void open(String path, long millis) {
    boolean temporary = HdfsPaths.isTemporary(path);
    if (!temporary && !notes.isUnread(path)) {
      return;
    }
    Note note = noteOf(path, millis);
    boolean first = note.use() == Use.NEW || note.use() == Use.UNREAD;
    if (first
        || (note.use() == Use.CHECKED && millis - note.notedAt() > LONGEST_CHECK.toMillis())) {
      Use use = temporary && first ? Use.CHECKED : Use.READ;
      notes.put(
          Kind.FILE,
          path,
          new Note(note.formerNames(), note.strandedAt(), use, Math.max(millis, note.notedAt())));
    }
  }

  private void create(String path, long millis) {
    Note old = notes.get(Kind.FILE, path);
    // The opens that followed a line which comes late have passed unnoted.
    boolean late = millis < heardUntil - LONGEST_CHECK.toMillis();
    if (!late && (old == null || old.notedAt() <= millis)) {
      if (isReadFile(path)) {
        leave(path, millis, Kind.DELETED);
      }
      notes.put(Kind.FILE, path, new Note(List.of(), Note.NEVER, Use.NEW, millis));
    }
    arrive(path);
  }

  /** A file in the trash is known by its path, so nothing needs to follow it there. */
  private void leave(String path, long millis, Kind how) {
    if (mayHaveStreams(path, millis)) {
      notes.merge(how, path, new Note(List.of(), millis, Use.READ, millis));
    }
    for (Kind kind : List.of(Kind.FILE, Kind.FOLDER)) {
      for (String each : notes.atOrUnder(kind, path)) {
        if (requireNonNull(notes.get(kind, each)).notedAt() <= millis) {
          notes.remove(kind, each);
        }
      }
    }
  }

  private void arrive(String path) {
    for (String vacated : known.keysAbove(Kind.VACATED, path).toList()) {
      notes.merge(Kind.SWAPPED, vacated, requireNonNull(notes.remove(Kind.VACATED, vacated)));
    }
  }

  /** Unless it replaces the destination, the source goes into it if that is a folder. */
  private void rename(String source, String destination, long millis, boolean replaces) {
    if (source.equals(destination)) {
      return;
    }
    if (HdfsPaths.isInTrash(destination)) {
      leave(source, millis, Kind.VACATED);
      return;
    }
    Map<String, Note> files = new HashMap<>();
    Map<String, Note> folders = new HashMap<>();
    for (String file : notes.atOrUnder(Kind.FILE, source)) {
      files.put(HdfsPaths.rest(file, source), renamed(noteOf(file, millis), file, millis));
    }
    for (String folder : notes.atOrUnder(Kind.FOLDER, source)) {
      folders.put(
          HdfsPaths.rest(folder, source), renamed(folderNoteOf(folder, millis), folder, millis));
    }
    if (isFile(source)) {
      files.put("", renamed(noteOf(source, millis), source, millis));
    } else {
      Note all = renamed(folderNoteOf(source, millis), source, millis);
      folders.put(
          "",
          mayHaveStreams(source, millis)
              ? new Note(all.formerNames(), millis, all.use(), millis)
              : all);
    }
    if (replaces) {
      leave(destination, millis, isReadFile(destination) ? Kind.VACATED : Kind.DELETED);
    }
    leave(source, millis, Kind.VACATED);
    files.forEach(
        (rest, note) -> land(Kind.FILE, destination + rest, note, replaces || rest.isEmpty()));
    Maps.filterValues(folders, RenameWatch::hasPast)
        .forEach((rest, note) -> land(Kind.FOLDER, destination + rest, note, replaces));
    Note own = files.get("");
    if (!replaces && own != null && hasPast(own)) {
      notes.merge(Kind.FILE, HdfsPaths.child(destination, HdfsPaths.name(source)), own);
    }
    arrive(destination);
  }

  /**
   * If the source went into a folder, the path may be that of another file, which keeps its past.
   */
  private void land(Kind kind, String path, Note note, boolean isSure) {
    if (!isSure && notes.get(kind, path) == null) {
      Note there = folderNoteOf(path, note.notedAt());
      Use use = wasOpened.test(path) ? Use.READ : note.use();
      notes.put(kind, path, new Note(there.formerNames(), there.strandedAt(), use, note.notedAt()));
    }
    notes.merge(kind, path, note);
  }

  private static Note renamed(Note note, String from, long millis) {
    return new Note(
        HdfsPaths.isTemporary(from)
            ? note.formerNames()
            : NameNotes.withLater(note.formerNames(), List.of(from)),
        note.use() == Use.READ ? Math.max(millis, note.strandedAt()) : note.strandedAt(),
        Use.UNREAD,
        Math.max(millis, note.notedAt()));
  }

  private static boolean hasPast(Note note) {
    return note.strandedAt() != Note.NEVER || !note.formerNames().isEmpty();
  }

  /** Under this very name, or under one below it. */
  private boolean mayHaveStreams(String path, long millis) {
    return (isFile(path) ? noteOf(path, millis) : folderNoteOf(path, millis)).use() == Use.READ
        || notes.atOrUnder(Kind.FILE, path).stream().anyMatch(file -> !notes.isUnread(file));
  }

  /** A note that a rename left may be at the folder which the file went into. */
  private boolean isFile(String path) {
    Note note = notes.get(Kind.FILE, path);
    return note == null ? wasOpened.test(path) : note.use() != Use.UNREAD;
  }

  private boolean isReadFile(String path) {
    Note note = notes.get(Kind.FILE, path);
    return note == null ? wasOpened.test(path) : note.use() == Use.READ;
  }

  private Note noteOf(String path, long millis) {
    Note note = notes.get(Kind.FILE, path);
    return note != null ? note : folderNoteOf(path, millis);
  }

  /** For the files at or under a path that have no note of their own. */
  private Note folderNoteOf(String path, long millis) {
    Optional<Note> above = known.folderNoteOf(path);
    return new Note(
        above.map(Note::formerNames).orElse(List.of()),
        above.map(Note::strandedAt).orElse(Note.NEVER),
        HdfsPaths.isTemporary(path) ? Use.UNREAD : Use.READ,
        millis);
  }
}
