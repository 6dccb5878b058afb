package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.ReadHistory;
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
      "List the most read files in the whole input. Needs no cluster.",
      "Reads follow a file through renames, and end with it."
    })
final class TopCommand extends LbmCommand {
  @Mixin private LogOptions logs = new LogOptions();

  @Option(
      names = {"-n", "--limit"},
      order = 1,
      paramLabel = "N",
      description = "How many files to list. Default: 20 as text, all as JSON.")
  private @Nullable Integer limit;

  @Override
  List<List<Setting<?>>> settingGroups() {
    return List.of(Settings.OF_PATHS, Settings.OF_LOGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (limit != null && limit < 0) {
      throw LbmException.badInput(
          "\"" + limit + "\" is not a valid --limit.", "Give a whole number from 0.");
    }
    ReadHistory history = ReadHistory.ofWholeInput(invocation.settings());
    LineCounts lines = logs.find(invocation).read(history, invocation.progress());
    print(
        new TopReport(
            history.lastWindow(),
            ChosenPaths.from(invocation.settings())::contains,
            lines,
            history.countedReads(),
            limit == null ? OptionalInt.empty() : OptionalInt.of(limit)));
  }
}
