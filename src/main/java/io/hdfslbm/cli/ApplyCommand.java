package io.hdfslbm.cli;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Setting;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.report.OutcomeReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    description = {
      "Carry out a plan.",
      "Each move is judged again just before it starts. One that no longer holds is skipped, with its reason."
    })
final class ApplyCommand extends LbmCommand {
  static final List<List<Setting<?>>> SETTINGS =
      List.of(
          Keys.OF_MOVER,
          List.of(Keys.DATANODE_METRICS),
          Keys.OF_NODES,
          Keys.OF_PATHS,
          Keys.OF_NAMENODE);

  @Parameters(paramLabel = "PLAN", description = "A file from \"plan --out\".")
  private @Nullable Path file;

  @Option(
      names = "--while-paused",
      order = 1,
      description =
          "Move though moves are paused. This is the way to apply a plan beside a daemon.")
  private boolean whilePaused;

  ApplyCommand() {
    super(SETTINGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Plan plan = PlanFile.read(requireNonNull(file));
    PlanResult outcomes = invocation.withRounds(rounds -> rounds.runner().apply(plan, whilePaused));
    printAndJudge(new OutcomeReport(outcomes), outcomes);
  }
}
