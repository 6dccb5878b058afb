package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Setting;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.report.PlanReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "plan",
    description = {
      "Plan moves, and change nothing.",
      "With a snapshot, this needs no cluster. \"apply\" carries the plan out."
    })
final class PlanCommand extends LbmCommand {
  static final List<List<Setting<?>>> SETTINGS =
      List.of(
          Keys.OF_TRACE,
          Keys.OF_WINDOW,
          Keys.OF_PLANNER,
          List.of(Keys.MAX_BYTES_PER_DAY),
          Keys.OF_NODES,
          Keys.OF_PATHS,
          Keys.OF_LOGS,
          Keys.OF_NAMENODE);

  @Mixin private LogOptions logOptions = new LogOptions();

  @Mixin private LayoutOptions layout = new LayoutOptions();

  @Option(
      names = "--out",
      order = 2,
      paramLabel = "FILE",
      description = "Where to save the plan. Without it, the plan is only shown.")
  private @Nullable Path out;

  PlanCommand() {
    super(SETTINGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    AuditLogs logs = logOptions.find(invocation);
    if (out != null) {
      OutputFile.check(out, logs, layout.snapshot(), invocation.settings());
    }
    Proposal proposal = invocation.plannerOf(layout.lookUp(invocation, logs)).plan();
    if (out != null) {
      PlanFile.write(out, proposal);
      invocation.progress().say("Saved the plan to " + out + ".");
    }
    print(new PlanReport(proposal, isVerbose()));
  }
}
