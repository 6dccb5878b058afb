package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.Report;
import io.hdfslbm.state.PauseSwitch;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "pause",
    description = {
      "Start no more moves on this nameservice, from any host, until \"resume\".",
      "It holds back daemons, run and apply. A paused daemon lets go of the lock, so that undo can run."
    })
final class PauseCommand extends LbmCommand {
  private static final int LONGEST_REASON = 1000;

  @Option(
      names = "--reason",
      order = 1,
      paramLabel = "TEXT",
      description = "A note that status shows.")
  private String reason = "";

  PauseCommand() {
    super(List.of(Keys.OF_CONNECTION));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (reason.length() > LONGEST_REASON) {
      throw LbmException.badInput(
          "The --reason is too long.",
          Units.format("Give at most %,d characters.", LONGEST_REASON));
    }
    Report report =
        invocation.withNameNode(
            nameNode -> {
              PauseSwitch pause = new PauseSwitch(nameNode.fs());
              pause.begin(reason);
              return BriefReport.ofPause(pause.notice());
            });
    print(report);
  }
}
