package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.config.Setting;
import io.hdfslbm.report.ExplainReport;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "explain",
    description = {
      "Show a file's demand, where its blocks are, its best moves, and why rules refuse others.",
      "It changes nothing. With a snapshot, it needs no cluster."
    })
final class ExplainCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Parameters(arity = "0..1", paramLabel = "PATH", description = "The file in HDFS.")
  private @Nullable String path;

  @Mixin private LayoutOptions layout = new LayoutOptions();

  @Override
  List<List<Setting<?>>> settingGroups() {
    return PlanCommand.SETTINGS;
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    // After --audit-log, the path looks like one more log.
    String given = path != null ? path : logOptions.takeLastOfSeveral().orElse("");
    String file = HdfsPaths.normalize(given.replaceFirst("^hdfs://[^/]*", ""));
    if (given.isEmpty() || !file.startsWith("/")) {
      throw LbmException.badInput(
          "There is no file to explain.",
          "Give its full path in HDFS before the options, as in \"explain /data/a --audit-log LOG\".");
    }
    print(
        new ExplainReport(
            layout.lookUp(invocation, logOptions.find(invocation), file).explain(file)));
  }
}
