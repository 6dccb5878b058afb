package io.hdfslbm.cli;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.Report;
import io.hdfslbm.survey.LogReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "snapshot",
    description = {
      "Save the DataNodes and the layout of the files that were read.",
      "Covers the whole input unless a window is set. With the snapshot, \"plan\" needs no cluster."
    })
final class SnapshotCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Option(
      names = "--out",
      order = 1,
      required = true,
      paramLabel = "FILE",
      description = "Where to save the snapshot.")
  private @Nullable Path out;

  SnapshotCommand() {
    super(List.of(Keys.OF_TRACE, Keys.OF_WINDOW, Keys.OF_LOGS, Keys.OF_NAMENODE));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Path file = requireNonNull(out);
    AuditLogs logs = logOptions.find(invocation);
    OutputFile.check(file, logs, null, invocation.settings());
    LogReader reader = LogReader.of(logs, invocation.context());
    Report report =
        invocation.withRounds(
            rounds -> {
              BooleanSupplier hasPlugins = rounds.survey()::hasPlugins;
              boolean ofWindow = invocation.settings().isSet(Keys.WINDOW);
              Demand demand =
                  ofWindow ? reader.lastWindow(hasPlugins) : reader.wholeInput(hasPlugins);
              Cluster cluster = rounds.survey().snapshot(demand);
              SnapshotFile.write(file, cluster);
              ReadCost cost = ReadCost.from(invocation.settings());
              return BriefReport.ofSnapshot(
                  file, cluster, Sources.NONE.workloadOf(cluster, demand, cost));
            });
    print(report);
  }
}
