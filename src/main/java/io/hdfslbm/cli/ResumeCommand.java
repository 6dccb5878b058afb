package io.hdfslbm.cli;

import io.hdfslbm.config.Keys;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.Report;
import io.hdfslbm.state.PauseSwitch;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(
    name = "resume",
    description =
        "Let moves start again after \"pause\", or after hdfs-lbm has halted them itself.")
final class ResumeCommand extends LbmCommand {
  ResumeCommand() {
    super(List.of(Keys.OF_CONNECTION));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Report report =
        invocation.withNameNode(
            nameNode -> {
              new PauseSwitch(nameNode.fs()).end();
              return BriefReport.ofPause(Optional.empty());
            });
    print(report);
  }
}
