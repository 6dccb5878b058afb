package io.hdfslbm.cli;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import io.hdfslbm.LbmException;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.ReadHistory;
import io.hdfslbm.report.Report;
import io.hdfslbm.report.TopBlocksReport;
import io.hdfslbm.report.TopReport;
import io.hdfslbm.rule.ChosenPaths;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "top",
    description = {
      "List the most read files or folders in the whole input, and the blocks of a client trace. Needs no cluster.",
      "Reads follow a file through renames, and end with it."
    })
final class TopCommand extends LbmCommand {
  enum Grouping {
    FILE,
    FOLDER
  }

  @Mixin private LogOptions logs = new LogOptions();

  @Option(
      names = {"-n", "--limit"},
      order = 1,
      paramLabel = "N",
      description = "How many rows to list. Default: 20 as text, all as JSON.")
  private @Nullable Integer limit;

  @Option(
      names = "--by",
      order = 2,
      paramLabel = "file|folder",
      description = "List files, or the folders that hold them. Default: file.")
  private Grouping grouping = Grouping.FILE;

  @Option(
      names = "--depth",
      order = 3,
      paramLabel = "N",
      description = "List folders, and count those below this depth with their ancestor there.")
  private @Nullable Integer depth;

  @Override
  List<List<Setting<?>>> settingGroups() {
    return List.of(List.of(Settings.CLIENT_TRACE), Settings.OF_PATHS, Settings.OF_LOGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    checkNotNegative(limit, "--limit");
    checkNotNegative(depth, "--depth");
    ReadHistory history = ReadHistory.ofWholeInput(invocation.settings());
    LineCounts lines = logs.find(invocation).read(history, invocation.progress());
    history.checkWasAuditLog();
    Demand demand = history.lastWindow();
    history.warnings().forEach(invocation.progress()::warn);
    OptionalInt rows = limit == null ? OptionalInt.empty() : OptionalInt.of(limit);
    Report files =
        new TopReport(
            history,
            demand,
            ChosenPaths.from(invocation.settings())::contains,
            grouping == Grouping.FOLDER || depth != null ? this::folderOf : null,
            lines,
            rows);
    print(demand.traffic().isEmpty() ? files : files.and(new TopBlocksReport(demand, rows)));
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
