package io.hdfslbm.config;

import static io.hdfslbm.config.Setting.byteLimit;
import static io.hdfslbm.config.Setting.count;
import static io.hdfslbm.config.Setting.countOrAuto;
import static io.hdfslbm.config.Setting.file;
import static io.hdfslbm.config.Setting.time;
import static io.hdfslbm.config.Setting.timeOrZero;
import static io.hdfslbm.config.Setting.toggle;

import com.google.common.net.HostAndPort;
import io.hdfslbm.Units;
import io.hdfslbm.profile.ProfileKeys;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Every setting, declared once with its key, default and meaning. */
public final class Keys {
  public static final Setting<List<String>> INCLUDE_USER =
      new Setting<>("include-user", "USERS", "", "Count only these users' reads.", Values::list);
  public static final Setting<List<String>> EXCLUDE_USER =
      new Setting<>(
          "exclude-user",
          "USERS",
          "",
          "Move no block for these users' reads, such as a backup job's. They count only as fixed load, and only where the counters show them.",
          Values::list);
  public static final Setting<ZoneId> LOG_TIME_ZONE =
      new Setting<>(
          "log-time-zone",
          "ZONE",
          "local",
          "The zone of the logs' timestamps, where they name none.",
          Values::zone);
  public static final Setting<String> LOG_DATE_ORDER =
      new Setting<>(
          "log-date-order",
          "ORDER",
          "auto",
          "For stamps such as 01/02/2026: dmy or mdy. auto refuses a date that could be either.",
          Values.oneOf("auto", "dmy", "mdy"));
  public static final Setting<List<String>> CLIENT_TRACE =
      new Setting<>(
          "client-trace",
          "PATH",
          "",
          "The DataNodes' clienttrace logs: files, folders or globs. Where they cover a file, they replace the estimate from its opens.",
          Values::globs);
  public static final Setting<String> DATANODE_METRICS =
      new Setting<>(
          "datanode-metrics",
          "FILE",
          "live",
          "Where the DataNodes' counters come from: live for their JMX pages, off, or a file from \"measure --out\" or Prometheus. With a snapshot, live means off.",
          Values.fileOr("live, off"));
  public static final Setting<String> NODE_SPEEDS =
      new Setting<>(
          "node-speeds",
          "FILE",
          "auto",
          "How fast each DataNode or disk serves reads. auto takes a snapshot's speeds, and otherwise estimates them. equal takes all to be 1. A file of names and speeds overrides auto for those that it names.",
          Values.fileOr("auto, equal"));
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
      time("slot", "10s", "Reads in one slot count as simultaneous.");
  public static final Setting<Duration> WINDOW =
      time(
          "window",
          "2h",
          "How much of the end of the log to use. If --hours leaves out part of the day, the default is 1d, so that the waiting at those times counts.");
  public static final Setting<Long> BYTES_PER_OPEN =
      new Setting<>(
          "bytes-per-open",
          "SIZE",
          "128m",
          "The most that one open is taken to read. If you set it, even to the default, every file is priced that way, with no guess at its kind of reader.",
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
  public static final Setting<Duration> MIN_WAIT =
      timeOrZero(
          "min-wait",
          "10ms",
          "auto relieves only disks at which a read waits this long. On a spinning disk that is a third busy, it waits about 4 ms. With 0s, auto evens the load out whether or not anyone waits.");
  public static final Setting<OptionalInt> MAX_MOVES =
      countOrAuto(
          "max-moves",
          "The most moves in one plan. Where readers are known to wait, auto is as many as pay for their copies. In a plan by load it is 20, and two more for each DataNode past the 30th, as long as the plan stays within 2.5 GiB.");
  public static final Setting<Long> MAX_BYTES =
      byteLimit("max-bytes", "unlimited", "The most bytes that one plan moves.");

  public static final Setting<Duration> PLAN_TIMEOUT =
      time("plan-timeout", "5m", "After this long, the search ends with the moves that it has.");

  public static final Setting<List<String>> INCLUDE =
      new Setting<>(
          "include",
          "NODES",
          "",
          "Move only between these DataNodes: host, host:port or UUID.",
          Values::list);
  public static final Setting<String> INCLUDE_FILE =
      file("include-file", "", "A file of DataNodes to include. Also spelled --include -f FILE.");
  public static final Setting<List<String>> EXCLUDE =
      new Setting<>(
          "exclude", "NODES", "", "Move nothing to or from these DataNodes.", Values::list);
  public static final Setting<String> EXCLUDE_FILE =
      file("exclude-file", "", "A file of DataNodes to exclude. Also spelled --exclude -f FILE.");
  public static final Setting<Double> THRESHOLD =
      new Setting<>(
          "threshold",
          "PERCENT",
          "10",
          "The Balancer's band around mean disk use. No move takes a node further outside it.",
          Values.numberUpTo(100));

  public static final Setting<Duration> NAMENODE_TIMEOUT =
      time("namenode-timeout", "15s", "How long to wait for the NameNode's first answer.");
  public static final Setting<Integer> NAMENODE_RATE =
      count("namenode-rate", "500", "The most file look-ups to send to the NameNode in a second.");
  public static final Setting<Duration> COOL_DOWN =
      timeOrZero(
          "cool-down",
          "30m",
          "How long a block group is left alone after a plan has moved its blocks. Unless you set it, it does not hold back a plan or a regular round that finds readers waiting.");

  public static final Setting<Duration> MAX_STREAM_AGE =
      timeOrZero(
          "max-stream-age",
          "7d",
          "The longest that a reader may keep a file open. A move limits further moves of its file for this long, so that such a reader can still decode.");

  public static final Setting<Optional<Duration>> CLIENTS_REFRESH =
      new Setting<>(
          "clients-refresh",
          "TIME",
          "",
          "Your promise that programs which keep files open set dfs.client.refresh.read-block-locations.ms to at most this. Without it, the blocks that they read do not move.",
          text -> text.isEmpty() ? Optional.empty() : Optional.of(Values.positiveDuration(text)));
  public static final Setting<Duration> MOVE_TIMEOUT =
      time("move-timeout", "10m", "How long a move may take until the NameNode confirms it.");
  public static final Setting<Integer> MOVES_PER_SOURCE =
      count(
          "moves-per-source", "2", "The most blocks that are copied from one DataNode at a time.");
  public static final Setting<Integer> MOVES_PER_TARGET =
      count("moves-per-target", "2", "The most blocks that are copied to one DataNode at a time.");
  public static final Setting<Integer> PARALLEL_MOVES =
      count(
          "parallel-moves",
          "100",
          "The most moves under way at a time, with those that the NameNode has yet to confirm.");
  public static final Setting<Integer> MAX_UNCONFIRMED =
      count("max-unconfirmed", "3", "Start no more moves once this many are unconfirmed.");

  public static final Setting<String> PROFILE_PATH =
      new Setting<>(
          ProfileKeys.PATH,
          "PATH",
          ProfileKeys.PATH_DEFAULT,
          "Where a round publishes the load profile, and where the NameNode looks for it.",
          Values::hdfsFile);
  public static final Setting<Duration> PROFILE_MAX_AGE =
      timeOrZero(
          ProfileKeys.MAX_AGE,
          ProfileKeys.MAX_AGE_DEFAULT,
          "On the NameNode: an older load profile is not used.");
  public static final Setting<Duration> PROFILE_REFRESH =
      timeOrZero(
          ProfileKeys.REFRESH,
          ProfileKeys.REFRESH_DEFAULT,
          "On the NameNode: how often to look for a new load profile, while blocks are being placed.");

  public static final Setting<List<String>> AUDIT_LOG =
      new Setting<>(
          "audit-log",
          "PATHS",
          "",
          "The audit logs to read when --audit-log is not given: files, folders or globs.",
          Values::globs);
  public static final Setting<String> KEYTAB =
      file("keytab", "", "With Kerberos: log in from this keytab, and renew the ticket from it.");
  public static final Setting<String> PRINCIPAL =
      new Setting<>(
          "principal",
          "NAME",
          "",
          "The keytab's principal. _HOST stands for this host's name.",
          text -> text);
  public static final Setting<Integer> JOURNAL_ROUNDS =
      count(
          "journal-rounds",
          "500",
          "How many rounds the journal keeps, beside those whose moves are open or still limit other moves.");

  public static final Setting<Duration> MAX_LOG_AGE =
      time(
          "max-log-age",
          "15m",
          "If the log ends longer ago than this, demand is unknown and nothing moves. run heeds it only if it is set.");
  public static final Setting<Hours> HOURS =
      new Setting<>(
          "hours",
          "RANGES",
          "00:00-24:00",
          "run and the daemon start moves only at these times of day in this host's zone, such as 22:00-06:00. apply and undo ignore it.",
          Hours::new);
  public static final Setting<Long> MAX_BYTES_PER_DAY =
      byteLimit(
          "max-bytes-per-day",
          "unlimited",
          "Plan no move that would take the last 24 hours past this many bytes.");
  public static final Setting<Integer> MAX_FAILED =
      count(
          "max-failed",
          "5",
          "Start no more moves in a round once this many have failed. apply and undo ignore it.");
  public static final Setting<OptionalInt> MAX_LOW_REDUNDANCY =
      countOrAuto(
          "max-low-redundancy",
          "Hold back while the NameNode has more blocks and block groups than this to reconstruct. auto holds back while one more failure would lose a block, or over 100 blocks and over 5% of all blocks wait, and does not count draining nodes. apply and undo ignore it.");
  public static final Setting<Boolean> BESIDE_BALANCER =
      toggle(
          "beside-balancer",
          false,
          "Move blocks also while the Balancer, the Mover or a storage policy satisfier runs. A group can then lose its spread over racks until a round repairs it.");
  public static final Setting<String> TRUSTED_VERSION =
      new Setting<>(
          "trusted-version",
          "VERSION",
          "",
          "The exact version of a vendor's NameNode that you know to have the fix for HDFS-16420. Without that fix, a move can lose a block.",
          text -> text);

  public static final Setting<Duration> INTERVAL =
      time("interval", "1h", "From the start of one round to the start of the next.");
  public static final Setting<Boolean> QUICK_ROUNDS =
      toggle(
          "quick-rounds",
          true,
          "Between its regular rounds, the daemon makes a few moves as soon as a DataNode turns hot and stays so.");
  public static final Setting<Duration> POLL_INTERVAL =
      time(
          "poll-interval",
          "10s",
          "How often to read on in the logs, and between rounds to look at the lock, the pause switch and the latest reads.");
  public static final Setting<Duration> RETRY_DELAY =
      time(
          "retry-delay",
          "1m",
          "How long a round waits for a brake to lift. The daemon also waits this long after a failure, and then twice as long, up to the interval.");
  public static final Setting<Boolean> DRY_RUN =
      toggle(
          "dry-run",
          false,
          "The daemon plans and reviews rounds, but moves nothing, publishes no profile and takes no lock. The other commands ignore it.");
  public static final Setting<Optional<HostAndPort>> HTTP_ADDRESS =
      new Setting<>(
          "http-address",
          "HOST:PORT",
          "127.0.0.1:9887",
          "Where to serve metrics, health and status, or off. Unless this is set, a port that is taken gives way to the next.",
          Values::addressOrOff);

  public static final Setting<String> LOG_FILE =
      file(
          "log-file",
          "",
          "Write the daemon's own log to this file, and not to standard error. It rolls at 256 MiB, and 20 old ones are kept.");

  /** What each stage reads. A command offers the flags of the stages that it runs. */
  public static final List<Setting<?>> OF_LOGS =
      List.of(INCLUDE_USER, EXCLUDE_USER, LOG_TIME_ZONE, LOG_DATE_ORDER, MAX_FILES);

  public static final List<Setting<?>> OF_TRACE = List.of(CLIENT_TRACE, DATANODE_METRICS);

  public static final List<Setting<?>> OF_PATHS = List.of(INCLUDE_PATH, EXCLUDE_PATH);
  public static final List<Setting<?>> OF_WINDOW = List.of(SLOT, WINDOW);
  public static final List<Setting<?>> OF_PLANNER =
      List.of(
          ALGORITHM,
          MIN_WAIT,
          MAX_MOVES,
          MAX_BYTES,
          PLAN_TIMEOUT,
          BYTES_PER_OPEN,
          SEEK_COST,
          DEGRADED_RATE,
          NODE_SPEEDS);
  public static final List<Setting<?>> OF_NODES =
      List.of(INCLUDE, INCLUDE_FILE, EXCLUDE, EXCLUDE_FILE, THRESHOLD);
  public static final List<Setting<?>> OF_CONNECTION = List.of(NAMENODE_TIMEOUT, KEYTAB, PRINCIPAL);
  public static final List<Setting<?>> OF_NAMENODE =
      List.of(
          NAMENODE_TIMEOUT,
          NAMENODE_RATE,
          COOL_DOWN,
          MAX_STREAM_AGE,
          CLIENTS_REFRESH,
          KEYTAB,
          PRINCIPAL);
  public static final List<Setting<?>> OF_MOVER =
      List.of(
          MOVE_TIMEOUT,
          MOVES_PER_SOURCE,
          MOVES_PER_TARGET,
          PARALLEL_MOVES,
          MAX_UNCONFIRMED,
          JOURNAL_ROUNDS,
          BESIDE_BALANCER,
          TRUSTED_VERSION);
  public static final List<Setting<?>> OF_UNATTENDED =
      List.of(MAX_LOG_AGE, HOURS, MAX_BYTES_PER_DAY, MAX_FAILED, MAX_LOW_REDUNDANCY, RETRY_DELAY);
  public static final List<Setting<?>> OF_DAEMON =
      List.of(INTERVAL, QUICK_ROUNDS, DRY_RUN, HTTP_ADDRESS, POLL_INTERVAL, LOG_FILE);
  private static final List<Setting<?>> OF_INPUT = List.of(AUDIT_LOG);

  public static final List<Setting<?>> OF_PROFILE = List.of(PROFILE_PATH);
  static final List<Setting<?>> OF_POLICY = List.of(PROFILE_MAX_AGE, PROFILE_REFRESH);

  public static final List<Setting<?>> ALL =
      Stream.of(
              OF_INPUT,
              OF_TRACE,
              OF_LOGS,
              OF_PATHS,
              OF_WINDOW,
              OF_PLANNER,
              OF_NODES,
              OF_NAMENODE,
              OF_MOVER,
              OF_UNATTENDED,
              OF_DAEMON,
              OF_PROFILE,
              OF_POLICY)
          .flatMap(List::stream)
          .toList();

  private Keys() {}
}
