package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.survey.LogReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command that only plans gets the layout. */
final class LayoutOptions {
  @Option(
      names = "--snapshot",
      order = 1,
      paramLabel = "FILE",
      description = "Take the layout from this snapshot, not from the NameNode.")
  private @Nullable Path snapshot;

  @Nullable Path snapshot() {
    return snapshot;
  }

  /** On a cluster, {@code more} files are looked up, read or not. */
  PlanningInput lookUp(Invocation invocation, AuditLogs logs, String... more) throws IOException {
    return lookUp(invocation, LogReader.of(logs, invocation.context()), more);
  }

  PlanningInput lookUp(Invocation invocation, LogReader reader, String... more) throws IOException {
    return lookUp(
        invocation,
        snapshot == null ? reader::currentWindow : reader::lastWindow,
        List.of(more),
        true);
  }

  /** For a demand that has been read already. */
  PlanningInput lookUp(Invocation invocation, Demand demand) throws IOException {
    return lookUp(invocation, hasPlugins -> demand, List.of(), false);
  }

  private PlanningInput lookUp(
      Invocation invocation,
      Function<BooleanSupplier, Demand> demand,
      List<String> more,
      boolean needsTimes)
      throws IOException {
    if (snapshot == null) {
      return invocation.withRounds(
          rounds -> {
            if (needsTimes) {
              rounds.survey().awaitTimes(invocation.context().stop()::throwIfRequested);
            }
            return rounds
                .survey()
                .lookUp(demand.apply(rounds.survey()::hasPlugins), more.toArray(String[]::new));
          });
    }
    try (CounterSource counters = CounterSource.offline(invocation.context())) {
      return ClusterSurvey.ofSnapshot(
          snapshot, demand.apply(counters::hasPlugins), counters, more, invocation.context());
    }
  }
}
