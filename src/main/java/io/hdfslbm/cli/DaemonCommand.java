package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.daemon.LbmDaemon;
import io.hdfslbm.hdfs.Kerberos;
import io.hdfslbm.io.Printable;
import io.hdfslbm.web.DaemonMetrics;
import io.hdfslbm.web.Endpoint;
import java.io.IOException;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "daemon",
    description = {
      "Follow the audit logs, and run a round on an interval.",
      "A second daemon waits as a standby. SIGTERM starts no new move, and ends it with exit code 0."
    })
final class DaemonCommand extends LbmCommand {
  @Mixin private LogOptions logOptions = new LogOptions();

  @Option(
      names = "--check",
      order = 1,
      description = "Only check that the daemon could start, and print the cause if it could not.")
  private boolean check;

  DaemonCommand() {
    super(Stream.concat(Stream.of(Keys.OF_DAEMON), RunCommand.SETTINGS.stream()).toList());
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    RunContext context = invocation.context();
    context.stop().heed();
    String file = context.get(Keys.LOG_FILE);
    if (file.isEmpty()) {
      serve(invocation, context.progress());
      return;
    }
    try (RollingLog log = new RollingLog(file)) {
      try {
        serve(invocation, new ConsoleProgress(log::write, context.clock()));
      } catch (LbmException e) {
        log.write(Printable.of(Units.time(context.now()) + " " + e.problem() + " " + e.remedy()));
        throw e;
      }
    }
  }

  @SuppressWarnings("try") // The metrics and the endpoint serve for as long as they are open.
  private void serve(Invocation invocation, Progress plain) throws IOException {
    RunContext context = invocation.context();
    Progress progress = check ? Progress.NONE : ConsoleProgress.stamped(plain, context.clock());
    // Before the endpoint starts, which takes this user for an administrator.
    Kerberos.logIn(invocation.settings());
    LbmDaemon daemon =
        new LbmDaemon(invocation.conf(), logOptions.patterns(invocation), context.with(progress));
    try (DaemonMetrics metrics = DaemonMetrics.register(daemon.tracker());
        Endpoint endpoint =
            Endpoint.start(daemon, invocation.conf(), invocation.settings(), progress)) {
      if (check) {
        daemon.checkAccess();
      } else {
        daemon.run();
      }
    }
  }
}
