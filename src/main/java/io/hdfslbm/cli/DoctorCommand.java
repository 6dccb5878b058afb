package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.doctor.Diagnosis;
import io.hdfslbm.doctor.Doctor;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "doctor",
    description = {
      "Check the set-up, and say how to mend what is wrong. It changes nothing.",
      "It looks at the log, the NameNode, the policies, the room to move, and stripes that a rack's loss would break."
    })
final class DoctorCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Override
  List<List<Setting<?>>> settingGroups() {
    return List.of(
        Settings.OF_WINDOW,
        List.of(
            Settings.MAX_LOG_AGE,
            Settings.CLIENT_TRACE,
            Settings.DATANODE_METRICS,
            Settings.BESIDE_BALANCER,
            Settings.TRUSTED_VERSION),
        Settings.OF_NODES,
        Settings.OF_PATHS,
        Settings.OF_LOGS,
        Settings.OF_NAMENODE,
        Settings.OF_PROFILE);
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Diagnosis diagnosis =
        new Doctor(invocation.conf(), invocation.context())
            .examine(() -> logOptions.find(invocation));
    print(diagnosis);
    if (diagnosis.problems() > 0) {
      throw new LbmException(
          Reason.PROBLEMS_FOUND,
          "Found " + Units.count(diagnosis.problems(), "problem") + ".",
          "Each has its fix beside it.");
    }
  }
}
