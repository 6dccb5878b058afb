package io.hdfslbm.reads;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Listens to audit events and keeps the reads of the last window. Older reads are dropped on the
 * way, so memory follows the window and not the length of the log.
 */
public final class ReadHistory implements Consumer<AuditEvent> {

  /** Some 200,000 paths. */
  private static final long MOST_BYTES_OF_RENAMES =
      Math.min(64 * Units.MIB, Runtime.getRuntime().maxMemory() / 16);

  private final Duration slot;
  private final long slotMillis;
  private final long windowSlots;
  private final UserFilter users;
  private final String profilePath;
  private final ReadFiles files;

  /** The reads that the user filters leave out. The DataNodes count them all the same. */
  private final ReadFiles ofOthers = new ReadFiles(false);

  /** Without user filters, only the first. */
  private final List<ReadFiles> both;

  private final @Nullable RefreshOpens refreshes;
  private final BlockHistory blocks;
  private final boolean traced;
  private final RenameWatch renames;

  // A checkpoint may have one of the two, and the logs are then read again for the other.
  private long readsKnownUntil = Long.MIN_VALUE;
  private long renamesKnownUntil = Long.MIN_VALUE;

  private Consumer<AuditEvent> onCounted = open -> {};
  private long oldestSlot = Long.MAX_VALUE;
  private long newestSlot = Long.MIN_VALUE;
  private long nextSweepSlot = Long.MIN_VALUE;
  private final SlotCounts leftOut = new SlotCounts();
  private final int maxFiles;
  private long countedReads;
  private long gapSlots;
  private long slotAfterGap = Long.MIN_VALUE;
  private boolean tracedReadsIgnored;
  private boolean anyOpen;
  private boolean userUnknown;

  private ReadHistory(Duration slot, long windowSlots, boolean keepsUsers, Settings settings) {
    files = new ReadFiles(keepsUsers);
    this.slot = slot;
    this.slotMillis = slot.toMillis();
    this.windowSlots = windowSlots;
    // A file takes several times the memory with its users.
    int most = settings.get(Keys.MAX_FILES);
    this.maxFiles = keepsUsers && most == Settings.defaults().get(Keys.MAX_FILES) ? most / 3 : most;
    this.blocks = new BlockHistory(maxFiles);
    this.traced = !settings.get(Keys.CLIENT_TRACE).isEmpty();
    this.users = UserFilter.from(settings);
    this.refreshes =
        settings
            .get(Keys.CLIENTS_REFRESH)
            .map(time -> new RefreshOpens(time, 1 + maxFiles / 4))
            .orElse(null);
    this.both = users.isSet() ? List.of(files, ofOthers) : List.of(files);
    this.profilePath = settings.get(Keys.PROFILE_PATH);
    this.renames =
        new RenameWatch(
            settings.get(Keys.MAX_STREAM_AGE),
            new NameNotes(MOST_BYTES_OF_RENAMES, !settings.get(Keys.EXCLUDE_PATH).isEmpty()),
            path -> files.has(path) || ofOthers.has(path));
  }

  /** Keeps the configured window. */
  public static ReadHistory ofWindow(Settings settings) {
    return new ReadHistory(settings.get(Keys.SLOT), slotsInWindow(settings), false, settings);
  }

  /** The same, and who opened each file. */
  public static ReadHistory ofWindowWithUsers(Settings settings) {
    return new ReadHistory(settings.get(Keys.SLOT), slotsInWindow(settings), true, settings);
  }

  /** Rounds the window up to whole slots. */
  public static int slotsInWindow(Settings settings) {
    Duration slot = settings.get(Keys.SLOT);
    Duration window = settings.get(Keys.WINDOW);
    long slots = (window.toMillis() - 1) / slot.toMillis() + 1;
    if (window.compareTo(slot) < 0 || slots > Window.MAX_SLOTS) {
      throw LbmException.badInput(
          Units.format(
              "A window of %s must hold from 1 to %,d slots of %s.",
              Units.duration(window), Window.MAX_SLOTS, Units.duration(slot)),
          "Change " + Keys.WINDOW + " or " + Keys.SLOT + ".");
    }
    return (int) slots;
  }

  /** Keeps every read, all in one slot. */
  public static ReadHistory ofWholeInput(Settings settings) {
    return new ReadHistory(Duration.ofMillis(Long.MAX_VALUE), 2, false, settings);
  }

  /** Keeps the time of every read to within 10 ms, for up to eight months. */
  public static ReadHistory ofEveryRead(Settings settings) {
    return new ReadHistory(Duration.ofMillis(10), Integer.MAX_VALUE, false, settings);
  }

  @Override
  public void accept(AuditEvent event) {
    String path = HdfsPaths.normalize(event.path());
    if (event.epochMillis() > renamesKnownUntil) {
      renames.accept(event, path);
    }
    if (event.epochMillis() > readsKnownUntil) {
      count(event, path);
    }
  }

  private void count(AuditEvent event, String path) {
    long eventSlot = Math.floorDiv(event.epochMillis(), slotMillis);
    if (oldestSlot != Long.MAX_VALUE && eventSlot - newestSlot >= windowSlots) {
      gapSlots = eventSlot - newestSlot;
      slotAfterGap = eventSlot;
    }
    files.advanceTo(event.epochMillis());
    ofOthers.advanceTo(event.epochMillis());
    oldestSlot = Math.min(oldestSlot, eventSlot);
    newestSlot = Math.max(newestSlot, eventSlot);
    if (newestSlot >= nextSweepSlot) {
      dropBefore(firstSlot());
      nextSweepSlot = newestSlot + Math.max(1, windowSlots / 2);
    }
    if (eventSlot < firstSlot() && event.kind() != AuditEvent.Kind.OPEN) {
      return; // A log that turns up late must not rename or delete today's files.
    }
    switch (event.kind()) {
      case OPEN, WEB_OPEN, PERMITTED_READ -> read(event, path, eventSlot);
      case CREATE, DELETE, TRASH -> both.forEach(each -> each.delete(path, event.epochMillis()));
      case RENAME ->
          both.forEach(each -> each.rename(path, HdfsPaths.normalize(event.destination())));
      case RENAME_OVER ->
          both.forEach(each -> each.renameOver(path, HdfsPaths.normalize(event.destination())));
      case BLOCK_READ -> {
        BlockRead read = requireNonNull(event.blockRead());
        if (traced) {
          blocks.add(read, eventSlot);
        }
        tracedReadsIgnored = !traced;
      }
      case DROPPED, OTHER -> {}
    }
  }

  /**
   * Takes up what {@link #renames} gave. Call before any event; those up to that time are ignored.
   */
  public void restore(Renames saved, long knownUntil) {
    renames.restore(saved);
    renamesKnownUntil = knownUntil;
  }

  /** The same for the reads that {@link #lastWindow} gave, under the same settings. */
  public void restore(Demand demand, long knownUntil) {
    readsKnownUntil = knownUntil;
    long first = Math.floorDiv(demand.window().start().toEpochMilli(), slotMillis);
    oldestSlot = first;
    newestSlot = first + demand.window().slots() - 1;
    demand.files().forEach(file -> files.restore(file, first, slotMillis));
    demand.ofOthers().forEach(file -> ofOthers.restore(file, first, slotMillis));
    blocks.restore(demand.traffic(), first);
    leftOut.add(newestSlot / slotsInOneLeftOut(), demand.readsLeftOut());
  }

  /**
   * The window ends with the newest event. At least one must have been heard. It leaves out the
   * {@link #retired} files.
   */
  public Demand lastWindow() {
    long first = firstSlot();
    dropBefore(first);
    Window window =
        new Window(Instant.ofEpochMilli(first * slotMillis), slot, (int) (newestSlot - first + 1));
    return new Demand(
        window,
        files.from(first, false),
        leftOut.total(),
        blocks.from(first),
        ofOthers.from(first, false),
        Map.of(),
        renames());
  }

  /** Of all the logs that it has heard, whatever the window and the user filters. */
  public Renames renames() {
    return renames.renames();
  }

  /**
   * The opens in the last few slots, of the most read files alone, and the traced reads. At least
   * one event must have been heard.
   */
  public Demand latest(int slots, int mostFiles) {
    long first = newestSlot - slots + 1;
    List<FileReads> read = files.latest(first, first * slotMillis);
    return new Demand(
        new Window(Instant.ofEpochMilli(first * slotMillis), slot, slots),
        read.stream().limit(mostFiles).sorted(Comparator.comparing(FileReads::path)).toList(),
        read.stream().skip(mostFiles).mapToLong(file -> (long) file.series().total()).sum(),
        blocks.from(first),
        ofOthers.latest(first, first * slotMillis).stream()
            .limit(mostFiles)
            .sorted(Comparator.comparing(FileReads::path))
            .toList(),
        Map.of(),
        renames());
  }

  /** The files whose reads ended when they were renamed. Call after {@link #lastWindow}. */
  public List<FileReads> retired() {
    return files.from(firstSlot(), true);
  }

  /** Each user's opens of the file that now has this name. Call after {@link #lastWindow}. */
  public Map<String, Long> usersOf(String path) {
    return files.usersOf(path);
  }

  /** Has the listener hear of each open that counts as a read, from now on. */
  public void onCounted(Consumer<AuditEvent> listener) {
    onCounted = listener;
  }

  /** Reads by the chosen users, including those that have since been dropped. */
  public long countedReads() {
    return countedReads;
  }

  /** A silence that is longer than the window, and ends within it. */
  Optional<Duration> gapBeforeWindow() {
    return slotAfterGap > firstSlot() ? Optional.of(slot.multipliedBy(gapSlots)) : Optional.empty();
  }

  /** Fails if all that it heard was a client trace, given as an audit log. */
  public void checkWasAuditLog() {
    if (tracedReadsIgnored && !anyOpen) {
      throw LbmException.badInput(
          "That is a DataNode's client trace, and no NameNode's audit log.",
          "Give it as --client-trace, not as --audit-log.");
    }
  }

  /** What an admin should know about the logs that the last window came from. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (traced && blocks.isEmpty()) {
      warnings.add(
          "the client trace has no HDFS_READ in the window. Its logger must be at level DEBUG, as in conf-examples/log4j.properties.");
    }
    if (users.isSet() && !blocks.isEmpty()) {
      warnings.add(
          "a client trace names no users, so the user filters do not apply to the files that it covers.");
    }
    if (users.isSet() && userUnknown) {
      warnings.add(
          "some reads in the logs name no user, so --exclude-user keeps them and --include-user drops them. In JSON, the field is \"ugi\" or \"user\".");
    }
    if (tracedReadsIgnored) {
      warnings.add(
          "the logs have lines of a DataNode's client trace. They count only when given as --client-trace.");
    }
    gapBeforeWindow()
        .ifPresent(
            gap ->
                warnings.add(
                    "the window has only what follows a gap of "
                        + Units.roughly(gap)
                        + " in the logs. If that is wrong, look for a stray stamp, or a log in another time zone."));
    return warnings;
  }

  int filesHeld() {
    return files.size();
  }

  private void read(AuditEvent event, String path, long eventSlot) {
    anyOpen = true;
    userUnknown |= event.user().isEmpty();
    if (isOwn(event) || (refreshes != null && refreshes.isRefresh(event))) {
      return;
    }
    boolean chosen = users.counts(event.user());
    if (chosen) {
      countedReads += event.count();
      onCounted.accept(event);
    }
    if (eventSlot < firstSlot()) {
      return;
    }
    (chosen ? files : ofOthers).read(path, eventSlot, event);
    if (files.exceeds(maxFiles)) {
      files.keepHeavyHitters(reads -> leftOut.addAll(reads, slotsInOneLeftOut()));
    }
    if (ofOthers.exceeds(2 + maxFiles / 4)) {
      ofOthers.keepHeavyHitters(reads -> {});
    }
  }

  /** Reads of the profile and the journal are our own doing. */
  private boolean isOwn(AuditEvent open) {
    return profilePath.equals(open.path()) || HdfsPaths.isAtOrUnder(open.path(), HdfsPaths.STATE);
  }

  private void dropBefore(long first) {
    both.forEach(each -> each.dropBefore(first));
    blocks.dropBefore(first);
    leftOut.dropBefore(first / slotsInOneLeftOut());
  }

  /** Reads are left out in no order of time, which is slow to count in many slots. */
  private long slotsInOneLeftOut() {
    return 1 + windowSlots / 1000;
  }

  private long firstSlot() {
    return Math.max(oldestSlot, newestSlot - windowSlots + 1);
  }
}
