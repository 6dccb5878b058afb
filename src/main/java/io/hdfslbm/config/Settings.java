package io.hdfslbm.config;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.profile.ProfileKeys;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The settings, and their values for one command. */
public final class Settings {
  public static final Setting<List<String>> INCLUDE_USER =
      new Setting<>("include-user", "USERS", "", "Count only these users' reads.", Values::list);
  public static final Setting<List<String>> EXCLUDE_USER =
      new Setting<>(
          "exclude-user",
          "USERS",
          "",
          "Ignore these users' reads, such as a backup job's.",
          Values::list);
  public static final Setting<ZoneId> LOG_TIME_ZONE =
      new Setting<>(
          "log-time-zone",
          "ZONE",
          "local",
          "The zone of the audit log's timestamps.",
          Values::zone);
  public static final Setting<Integer> MAX_FILES =
      new Setting<>(
          "max-files",
          "N",
          "auto",
          "The most files to keep count of. Past it, the least read are left out. auto is 1,000,000, or fewer on a heap under 1.5 GiB.",
          Values::fileLimit);
  public static final Setting<List<String>> INCLUDE_PATH =
      new Setting<>(
          "include-path",
          "PATHS",
          "",
          "List or move only files under these paths; * and ? match within a name. Other files still count as load.",
          Values::paths);
  public static final Setting<List<String>> EXCLUDE_PATH =
      new Setting<>(
          "exclude-path",
          "PATHS",
          "",
          "Do not list or move files under these paths. They still count as load.",
          Values::paths);

  public static final Setting<Duration> SLOT =
      new Setting<>(
          "slot",
          "TIME",
          "10s",
          "Reads in one slot count as simultaneous.",
          Values::positiveDuration);
  public static final Setting<Duration> WINDOW =
      new Setting<>(
          "window",
          "TIME",
          "2h",
          "How much of the end of the log to use.",
          Values::positiveDuration);
  public static final Setting<Long> BYTES_PER_OPEN =
      new Setting<>(
          "bytes-per-open",
          "SIZE",
          "128m",
          "The most that one open is taken to read.",
          Values::positiveBytes);
  public static final Setting<Long> SEEK_COST =
      new Setting<>(
          "seek-cost",
          "SIZE",
          "1m",
          "Touching a block costs as much as reading this many bytes.",
          Units::parseBytes);
  public static final Setting<Double> DEGRADED_RATE =
      new Setting<>(
          "degraded-rate",
          "SHARE",
          "0",
          "The share of reads, from 0 to 1, that decode a block from the rest of its group.",
          Values.numberUpTo(1));

  public static final Setting<String> ALGORITHM =
      new Setting<>(
          "algorithm",
          "NAME",
          "auto",
          "lbm is the paper's search. auto makes only the moves whose gain is large and steady enough to recur.",
          Values.oneOf("auto", "lbm"));
  public static final Setting<Integer> MAX_MOVES =
      new Setting<>(
          "max-moves", "N", "20", "The most moves in one plan.", Values.wholeNumberFrom(0));
  public static final Setting<Long> MAX_BYTES =
      new Setting<>(
          "max-bytes",
          "SIZE",
          "unlimited",
          "The most bytes that one plan moves.",
          Values::bytesOrUnlimited);

  public static final Setting<Duration> PLAN_TIMEOUT =
      new Setting<>(
          "plan-timeout",
          "TIME",
          "5m",
          "After this long, the search ends with the moves that it has.",
          Values::positiveDuration);

  public static final Setting<List<String>> INCLUDE =
      new Setting<>(
          "include",
          "NODES",
          "",
          "Move only between these DataNodes: host, host:port or UUID.",
          Values::list);
  public static final Setting<String> INCLUDE_FILE =
      new Setting<>(
          "include-file",
          "FILE",
          "",
          "A file of DataNodes to include. Also spelled --include -f FILE.",
          text -> text);
  public static final Setting<List<String>> EXCLUDE =
      new Setting<>(
          "exclude", "NODES", "", "Move nothing to or from these DataNodes.", Values::list);
  public static final Setting<String> EXCLUDE_FILE =
      new Setting<>(
          "exclude-file",
          "FILE",
          "",
          "A file of DataNodes to exclude. Also spelled --exclude -f FILE.",
          text -> text);
  public static final Setting<Double> THRESHOLD =
      new Setting<>(
          "threshold",
          "PERCENT",
          "10",
          "The Balancer's band around mean disk use. No move takes a node further outside it.",
          Values.numberUpTo(100));

  public static final Setting<Duration> NAMENODE_TIMEOUT =
      new Setting<>(
          "namenode-timeout",
          "TIME",
          "15s",
          "How long to wait for the NameNode's first answer.",
          Values::positiveDuration);
  public static final Setting<Integer> NAMENODE_RATE =
      new Setting<>(
          "namenode-rate",
          "N",
          "500",
          "The most file look-ups to send to the NameNode in a second.",
          Values.wholeNumberFrom(1));
  public static final Setting<Duration> COOL_DOWN =
      new Setting<>(
          "cool-down",
          "TIME",
          "30m",
          "How long a block group is left alone after a plan has moved its blocks.",
          Values::boundedDuration);

  public static final Setting<Duration> MOVE_TIMEOUT =
      new Setting<>(
          "move-timeout",
          "TIME",
          "10m",
          "How long a move may take until the NameNode confirms it.",
          Values::positiveDuration);
  public static final Setting<Integer> MOVES_PER_SOURCE =
      new Setting<>(
          "moves-per-source",
          "N",
          "2",
          "The most moves that leave one DataNode at a time.",
          Values.wholeNumberFrom(1));
  public static final Setting<Integer> MOVES_PER_TARGET =
      new Setting<>(
          "moves-per-target",
          "N",
          "2",
          "The most moves that arrive at one DataNode at a time.",
          Values.wholeNumberFrom(1));
  public static final Setting<Integer> PARALLEL_MOVES =
      new Setting<>(
          "parallel-moves",
          "N",
          "20",
          "The most moves under way at a time.",
          Values.wholeNumberFrom(1));
  public static final Setting<Integer> MAX_UNCONFIRMED =
      new Setting<>(
          "max-unconfirmed",
          "N",
          "3",
          "Start no more moves once this many are unconfirmed.",
          Values.wholeNumberFrom(1));

  public static final Setting<String> PROFILE_PATH =
      new Setting<>(
          ProfileKeys.PATH,
          "PATH",
          ProfileKeys.PATH_DEFAULT,
          "Where run publishes the load profile, and where the NameNode looks for it.",
          Values::hdfsFile);
  public static final Setting<Duration> PROFILE_MAX_AGE =
      new Setting<>(
          ProfileKeys.MAX_AGE,
          "TIME",
          ProfileKeys.MAX_AGE_DEFAULT,
          "On the NameNode: an older load profile is not used.",
          Values::boundedDuration);
  public static final Setting<Duration> PROFILE_REFRESH =
      new Setting<>(
          ProfileKeys.REFRESH,
          "TIME",
          ProfileKeys.REFRESH_DEFAULT,
          "On the NameNode: how often to look for a new load profile, while blocks are being placed.",
          Values::boundedDuration);

  /** What each stage reads. A command offers the flags of the stages that it runs. */
  public static final List<Setting<?>> OF_LOGS =
      List.of(INCLUDE_USER, EXCLUDE_USER, LOG_TIME_ZONE, MAX_FILES);

  public static final List<Setting<?>> OF_PATHS = List.of(INCLUDE_PATH, EXCLUDE_PATH);
  public static final List<Setting<?>> OF_WINDOW = List.of(SLOT, WINDOW);
  public static final List<Setting<?>> OF_PLANNER =
      List.of(
          ALGORITHM, MAX_MOVES, MAX_BYTES, PLAN_TIMEOUT, BYTES_PER_OPEN, SEEK_COST, DEGRADED_RATE);
  public static final List<Setting<?>> OF_NODES =
      List.of(INCLUDE, INCLUDE_FILE, EXCLUDE, EXCLUDE_FILE, THRESHOLD);
  public static final List<Setting<?>> OF_NAMENODE =
      List.of(NAMENODE_TIMEOUT, NAMENODE_RATE, COOL_DOWN);
  public static final List<Setting<?>> OF_MOVER =
      List.of(MOVE_TIMEOUT, MOVES_PER_SOURCE, MOVES_PER_TARGET, PARALLEL_MOVES, MAX_UNCONFIRMED);

  public static final List<Setting<?>> OF_PROFILE = List.of(PROFILE_PATH);
  private static final List<Setting<?>> OF_POLICY = List.of(PROFILE_MAX_AGE, PROFILE_REFRESH);

  public static final List<Setting<?>> ALL =
      Stream.of(
              OF_LOGS,
              OF_PATHS,
              OF_WINDOW,
              OF_PLANNER,
              OF_NODES,
              OF_NAMENODE,
              OF_MOVER,
              OF_PROFILE,
              OF_POLICY)
          .flatMap(List::stream)
          .toList();

  private final Map<String, String> values;

  /** Takes values by key, and refuses a bad one now, before any work is done. */
  public Settings(Map<String, String> values) {
    this.values = Map.copyOf(values);
    ALL.forEach(this::get);
  }

  public static Settings defaults() {
    return new Settings(Map.of());
  }

  public Settings with(Setting<?> setting, String value) {
    Map<String, String> changed = new HashMap<>(values);
    changed.put(setting.key(), value);
    return new Settings(changed);
  }

  public <T> T get(Setting<T> setting) {
    String text = values.getOrDefault(setting.key(), setting.defaultValue()).strip();
    try {
      return setting.parser().apply(text);
    } catch (IllegalArgumentException e) {
      throw LbmException.badInput(
          "\"" + text + "\" is not a valid " + setting + ".", "Give " + e.getMessage() + ".");
    }
  }

  public boolean isSet(Setting<?> setting) {
    return values.containsKey(setting.key());
  }

  /** Keys that were set but mean nothing to this release, most likely typing errors. */
  public List<String> unknownKeys() {
    Set<String> unknown = new TreeSet<>(values.keySet());
    ALL.forEach(setting -> unknown.remove(setting.key()));
    return List.copyOf(unknown);
  }
}
