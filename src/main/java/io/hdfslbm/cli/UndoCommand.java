package io.hdfslbm.cli;

import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.report.OutcomeReport;
import java.io.IOException;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "undo",
    description = {
      "Move the blocks of a round back, under the same rules.",
      "If a daemon is running, pause it first."
    })
final class UndoCommand extends LbmCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "ROUND",
      description =
          "Its number in \"status\". Default: the last round that moved a block and was no undo.")
  private @Nullable Long round;

  UndoCommand() {
    super(ApplyCommand.SETTINGS);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    PlanResult outcomes =
        invocation.withRounds(
            rounds ->
                rounds
                    .runner()
                    .undo(round == null ? OptionalLong.empty() : OptionalLong.of(round)));
    printAndJudge(new OutcomeReport(outcomes), outcomes);
  }
}
