package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.daemon.Round;
import io.hdfslbm.report.OutcomeReport;
import io.hdfslbm.report.PlanReport;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "run", description = "Do one round: plan moves and carry them out.")
final class RunCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Override
  List<List<Setting<?>>> settingGroups() {
    return List.of(
        Settings.OF_WINDOW,
        Settings.OF_PLANNER,
        Settings.OF_NODES,
        Settings.OF_PATHS,
        Settings.OF_LOGS,
        Settings.OF_MOVER,
        Settings.OF_NAMENODE);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    AuditLogs logs = logOptions.find(invocation);
    Round round =
        invocation.withNameNode(
            nameNode ->
                Round.run(
                    logs,
                    nameNode,
                    invocation.settings(),
                    invocation.clock(),
                    invocation.progress()));
    printAndJudge(
        new PlanReport(round.proposal()).and(new OutcomeReport(round.outcomes())),
        round.outcomes());
  }
}
