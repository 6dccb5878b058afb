package io.hdfslbm.cli;

import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.OutcomeReport;
import io.hdfslbm.report.PlanReport;
import io.hdfslbm.round.DemandReader;
import io.hdfslbm.round.RoundResult;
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
          Settings.OF_TRACE,
          Settings.OF_WINDOW,
          Settings.OF_PLANNER,
          Settings.OF_UNATTENDED,
          Settings.OF_NODES,
          Settings.OF_PATHS,
          Settings.OF_LOGS,
          Settings.OF_MOVER,
          Settings.OF_NAMENODE,
          Settings.OF_PROFILE);

  @Mixin private LogOptions logOptions = new LogOptions();

  @Option(
      names = "--publish-only",
      order = 1,
      description = "Only publish the load profile for the placement policy. Move nothing.")
  private boolean publishOnly;

  @Override
  List<List<Setting<?>>> settingGroups() {
    return SETTINGS;
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    DemandReader reader = new DemandReader(logOptions.find(invocation), invocation.context());
    if (publishOnly) {
      print(
          BriefReport.ofProfile(
              Optional.of(
                  invocation.withRounds(
                      rounds ->
                          rounds
                              .survey()
                              .publish(reader.currentWindow(rounds.survey()::hasPlugins))))));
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
