package io.hdfslbm.cli;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Tables;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.reads.UserShares;
import io.hdfslbm.report.TopBlocksReport;
import io.hdfslbm.report.TopReport;
import io.hdfslbm.report.TopUsersReport;
import io.hdfslbm.rule.ChosenPaths;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileSystem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "top",
    description = {
      "List the most read files, folders or tables, or the most active users, in the whole input. Needs no cluster.",
      "With --client-trace or --datanode-metrics, and a cluster or a snapshot, it ranks by the load of the last window.",
      "Reads follow a file through renames, and end with it."
    })
final class TopCommand extends LbmCommand {
  private static final int MOST_USERS = 10_000;

  enum Grouping {
    FILE,
    FOLDER,
    TABLE,
    USER
  }

  @Mixin private LogOptions logs = new LogOptions();
  @Mixin private LayoutOptions layout = new LayoutOptions();

  @Option(
      names = {"-n", "--limit"},
      order = 1,
      paramLabel = "N",
      description = "How many rows to list. Default: 20 as text, all as JSON.")
  private @Nullable Integer limit;

  @Option(
      names = "--by",
      order = 2,
      paramLabel = "file|folder|table|user",
      description = "What to list. Default: file.")
  private Grouping grouping = Grouping.FILE;

  @Option(
      names = "--depth",
      order = 3,
      paramLabel = "N",
      description = "List folders, and count those below this depth with their ancestor there.")
  private @Nullable Integer depth;

  TopCommand() {
    super(
        List.of(
            Keys.OF_TRACE,
            List.of(Keys.WINDOW, Keys.SEEK_COST),
            Keys.OF_PATHS,
            Keys.OF_LOGS,
            Keys.OF_NAMENODE));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    checkNotNegative(limit, "--limit");
    checkNotNegative(depth, "--depth");
    if (depth != null && (grouping == Grouping.TABLE || grouping == Grouping.USER)) {
      throw LbmException.badInput("--depth lists folders.", "Leave out --depth or --by.");
    }
    Settings settings = invocation.settings();
    Predicate<String> chosen = ChosenPaths.from(settings)::contains;
    ReadHistory history = ReadHistory.ofWholeInput(settings);
    UserShares users = new UserShares(MOST_USERS);
    if (grouping == Grouping.USER) {
      history.onCounted(
          open -> {
            if (chosen.test(HdfsPaths.normalize(open.path()))) {
              users.add(open.user(), 0, open.count());
            }
          });
    }
    boolean exact = ranksByLoad(invocation);
    ReadHistory window = exact ? ReadHistory.ofWindow(settings) : history;
    LineCounts lines =
        logs.find(invocation)
            .read(
                exact ? history.andThen(window) : history,
                () -> exact && hasMetrics(settings),
                invocation.progress());
    history.checkWasAuditLog();
    Demand demand = history.lastWindow();
    history.warnings().forEach(invocation.progress()::warn);
    Optional<PlanningInput> counted =
        exact ? lookUp(invocation, window.lastWindow()) : Optional.empty();
    OptionalInt rows = limit == null ? OptionalInt.empty() : OptionalInt.of(limit);
    TopReport files =
        new TopReport(
            history, demand, counted.map(TopCommand::loadsOf), chosen, groups(), lines, rows);
    if (grouping == Grouping.USER) {
      print(new TopUsersReport(users.opens(), files, rows));
    } else if (demand.traffic().isEmpty()) {
      print(files);
    } else {
      print(
          files.and(
              new TopBlocksReport(
                  demand,
                  counted.map(PlanningInput::cluster),
                  chosen,
                  settings.get(Keys.SEEK_COST),
                  rows)));
    }
  }

  /** Plain "top" stays quick and contacts nothing, whatever the configuration files say. */
  private boolean ranksByLoad(Invocation invocation) {
    Settings settings = invocation.settings();
    boolean isAsked =
        layout.snapshot() != null || (hasFlag(Keys.DATANODE_METRICS) && hasMetrics(settings));
    boolean hasCounts = !settings.get(Keys.CLIENT_TRACE).isEmpty() || hasMetrics(settings);
    boolean hasLayout =
        layout.snapshot() != null
            || !invocation
                .conf()
                .getTrimmed(FileSystem.FS_DEFAULT_NAME_KEY, "file:")
                .startsWith("file:");
    boolean can = hasCounts && hasLayout && grouping != Grouping.USER;
    if (isAsked && !can) {
      invocation
          .progress()
          .warn(
              grouping == Grouping.USER
                  ? "users are always ranked by their opens."
                  : "files are ranked by their opens. To rank by load, give --client-trace or --datanode-metrics, and a cluster or --snapshot.");
    }
    return can && (isAsked || hasFlag(Keys.CLIENT_TRACE));
  }

  private static boolean hasMetrics(Settings settings) {
    return settings.isSet(Keys.DATANODE_METRICS)
        && !settings.get(Keys.DATANODE_METRICS).equals("off");
  }

  /** A cluster that cannot be asked costs only the names and the loads. */
  private Optional<PlanningInput> lookUp(Invocation invocation, Demand demand) throws IOException {
    try {
      return Optional.of(layout.lookUp(invocation, demand));
    } catch (LbmException e) {
      if (layout.snapshot() != null
          || (hasFlag(Keys.DATANODE_METRICS) && e.reason().exitCode() == ExitCode.BAD_INPUT)) {
        throw e;
      }
      invocation.progress().warn("files are ranked by their opens, and blocks have no names", e);
      return Optional.empty();
    }
  }

  private static TopReport.Loads loadsOf(PlanningInput input) {
    return new TopReport.Loads(
        input.fileTotals().stream()
            .collect(Collectors.toMap(FileTotal::path, FileTotal::load, Double::sum)),
        input.workload().window(),
        input.workload().basis());
  }

  private Optional<TopReport.Grouping> groups() {
    if (grouping == Grouping.TABLE) {
      return Optional.of(new TopReport.Grouping("table", paths -> new Tables(paths)::of));
    }
    return Optional.of(new TopReport.Grouping("folder", paths -> this::folderOf))
        .filter(any -> grouping == Grouping.FOLDER || depth != null);
  }

  private String folderOf(String file) {
    Iterable<String> names = Splitter.on('/').omitEmptyStrings().split(HdfsPaths.parent(file));
    return "/" + String.join("/", depth == null ? names : Iterables.limit(names, depth));
  }

  private static void checkNotNegative(@Nullable Integer value, String flag) {
    if (value != null && value < 0) {
      throw LbmException.badInput(
          "\"" + value + "\" is not a valid " + flag + ".", "Give a whole number from 0.");
    }
  }
}
