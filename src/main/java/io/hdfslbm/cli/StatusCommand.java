package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.report.Report;
import io.hdfslbm.report.RoundReport;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.StatusBoard;
import io.hdfslbm.verdict.VerdictLines;
import io.hdfslbm.web.EndpointClient;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "status",
    description = {
      "Show the daemons, their log lag and next round, and the last rounds.",
      "A round's verdict sets the wait of the reads that followed it against their wait without it."
    })
final class StatusCommand extends LbmCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "ROUND",
      description = "Show every move of this round instead.")
  private @Nullable Long round;

  @Option(
      names = "--daemon",
      order = 1,
      arity = "0..1",
      paramLabel = "URL",
      description =
          "Ask this daemon's endpoint and not the NameNode, which needs no superuser. Without a URL, the endpoint is dfs.lbm.http-address.")
  private @Nullable String daemon;

  StatusCommand() {
    super(List.of(Keys.OF_CONNECTION));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (daemon != null) {
      if (round != null) {
        throw LbmException.badInput(
            "A daemon's endpoint does not show the moves of a round.",
            "Leave out --daemon, and run as the HDFS superuser.");
      }
      DaemonStatus status =
          EndpointClient.statusAt(daemon, invocation.conf(), invocation.settings());
      print(StatusReport.of(status, invocation.context().now()));
      return;
    }
    try {
      print(
          invocation.withNameNode(
              nameNode ->
                  invocation.withRounds(
                      nameNode, rounds -> status(nameNode, rounds, invocation.context()))));
    } catch (LbmException e) {
      throw e.reason() != Reason.NOT_PERMITTED
          ? e
          : new LbmException(
                  e.reason(),
                  e.problem(),
                  e.remedy() + " Any user can ask a daemon, with \"status --daemon HOST:PORT\".")
              .causedBy(e);
    }
  }

  private Report status(NameNodeClient nameNode, Rounds rounds, RunContext context)
      throws IOException {
    StateStore state = new StateFolder(nameNode.fs());

    if (round != null) {
      return new RoundReport(rounds.meter().round(round), nameNode.nodesWithPaths().nodes());
    }
    Optional<String> obstacle = Optional.empty();
    try {
      nameNode.checkSafeToMove();
    } catch (LbmException e) {
      obstacle = Optional.of(e.problem());
    }

    List<RoundRecord> last = rounds.meter().lastRounds(DaemonStatus.ROUNDS);
    return new StatusReport(
        context.now(),
        state.pauseNotice(),
        obstacle,
        StatusBoard.read(state, context.progress()),
        last.stream().map(RoundSummary::of).toList(),
        VerdictLines.filesToReopen(last));
  }
}
