package io.hdfslbm.cli;

import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.report.BriefReport;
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
  @Override
  List<List<Setting<?>>> settingGroups() {
    return List.of(Settings.OF_CONNECTION);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    print(
        invocation.withNameNode(
            nameNode -> {
              new PauseSwitch(nameNode.fs()).end();
              return BriefReport.ofPause(Optional.empty());
            }));
  }
}
