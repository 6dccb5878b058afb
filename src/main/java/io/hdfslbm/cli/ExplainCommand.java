package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.Tables;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.report.BusyNodeReport;
import io.hdfslbm.report.ExplainReport;
import io.hdfslbm.report.PastReport;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.survey.LogReader;
import java.io.IOException;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "explain",
    description = {
      "Show a file's demand, where its blocks are, its best moves, and why rules refuse others.",
      "With --node, show what makes a DataNode busy, and what would help.",
      "It changes nothing. With a snapshot, it needs no cluster."
    })
final class ExplainCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Parameters(arity = "0..1", paramLabel = "PATH", description = "The file in HDFS.")
  private @Nullable String path;

  @Option(
      names = "--node",
      order = 2,
      paramLabel = "HOST",
      description = "A DataNode, in the place of a file: host, host:port or UUID.")
  private @Nullable String node;

  @Option(
      names = "--at",
      order = 3,
      paramLabel = "TIME",
      description =
          "Show where readers waited at this time of the last week, such as 03:00 or \"2026-01-01 03:00\". It reads the daemon's history, and no log.")
  private @Nullable String at;

  @Mixin private LayoutOptions layout = new LayoutOptions();

  ExplainCommand() {
    super(PlanCommand.SETTINGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (at != null) {
      explainPast(invocation, PastTime.parse(at, ZonedDateTime.now(invocation.context().clock())));
      return;
    }
    if (node != null) {
      explainNode(invocation, node);
      return;
    }
    // After --audit-log, the path looks like one more log.
    String given = path != null ? path : logOptions.takeLastOfSeveral().orElse("");
    String file = HdfsPaths.normalize(given.replaceFirst("^hdfs://[^/]*", ""));
    if (given.isEmpty() || !file.startsWith("/")) {
      throw LbmException.badInput(
          "There is no file to explain.",
          "Give its full path in HDFS before the options, as in \"explain /data/a --audit-log LOG\", or give --node.");
    }
    PlanningInput input = layout.lookUp(invocation, logOptions.find(invocation), file);
    print(new ExplainReport(invocation.plannerOf(input).explain(file)));
  }

  private void explainNode(Invocation invocation, String name) throws IOException {
    if (path != null) {
      throw LbmException.badInput("It explains one thing.", "Give a file, or --node.");
    }
    ReadHistory history = ReadHistory.ofWindowWithUsers(invocation.settings());
    PlanningInput input =
        layout.lookUp(
            invocation,
            new LogReader(logOptions.find(invocation), () -> history, invocation.context()));
    print(
        new BusyNodeReport(
            invocation.plannerOf(input).explainNode(name),
            new Tables(input.cluster().files().stream().map(HdfsFile::path)),
            history::usersOf));
  }

  private void explainPast(Invocation invocation, ZonedDateTime time) throws IOException {
    if (path != null || layout.snapshot() != null) {
      throw LbmException.badInput(
          "The history is of a cluster's DataNodes, and knows no single file and no snapshot.",
          "Give --at alone, or with --node.");
    }

    print(
        invocation.withNameNode(
            nameNode ->
                PastReport.of(
                    new QueueHistory(new StateFolder(nameNode.fs()), invocation.progress()),
                    time,
                    Optional.ofNullable(node))));
  }
}
