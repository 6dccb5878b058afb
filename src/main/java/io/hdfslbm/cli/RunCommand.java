package io.hdfslbm.cli;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Setting;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.OutcomeReport;
import io.hdfslbm.report.PlanReport;
import io.hdfslbm.round.RoundResult;
import io.hdfslbm.survey.LogReader;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Do one round: plan moves, carry them out, and publish the load profile.")
final class RunCommand extends LbmCommand {
  static final List<List<Setting<?>>> SETTINGS =
      List.of(
          Keys.OF_TRACE,
          Keys.OF_WINDOW,
          Keys.OF_PLANNER,
          Keys.OF_UNATTENDED,
          Keys.OF_NODES,
          Keys.OF_PATHS,
          Keys.OF_LOGS,
          Keys.OF_MOVER,
          Keys.OF_NAMENODE,
          Keys.OF_PROFILE);

  @Mixin private LogOptions logOptions = new LogOptions();

  @Option(
      names = "--publish-only",
      order = 1,
      description = "Only publish the load profile for the placement policy. Move nothing.")
  private boolean publishOnly;

  RunCommand() {
    super(SETTINGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    LogReader reader = LogReader.of(logOptions.find(invocation), invocation.context());
    if (publishOnly) {
      String path =
          invocation.withRounds(
              rounds -> rounds.runner().publish(reader.currentWindow(rounds.survey()::hasPlugins)));
      print(BriefReport.ofProfile(Optional.of(path)));
      return;
    }
    RoundResult round =
        invocation.withRounds(
            rounds -> rounds.runner().run(() -> reader.currentWindow(rounds.survey()::hasPlugins)));
    printAndJudge(
        new PlanReport(round.proposal(), isVerbose())
            .and(new OutcomeReport(round.outcomes()))
            .and(BriefReport.ofProfile(round.profile())),
        round.outcomes());
  }
}
