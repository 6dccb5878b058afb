package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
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
      "It looks at the log, the NameNode, the policies, the clients' settings, the room to move, and stripes that a rack's loss would break."
    })
final class DoctorCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  DoctorCommand() {
    super(
        List.of(
            Keys.OF_WINDOW,
            List.of(
                Keys.MAX_LOG_AGE,
                Keys.CLIENT_TRACE,
                Keys.DATANODE_METRICS,
                Keys.BESIDE_BALANCER,
                Keys.TRUSTED_VERSION),
            Keys.OF_NODES,
            Keys.OF_PATHS,
            Keys.OF_LOGS,
            Keys.OF_NAMENODE,
            Keys.OF_PROFILE));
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
