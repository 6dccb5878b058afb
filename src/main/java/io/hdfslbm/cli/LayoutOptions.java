package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.round.DemandReader;
import io.hdfslbm.round.PlanningInput;
import io.hdfslbm.sampling.CounterSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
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
    DemandReader reader = new DemandReader(logs, invocation.context());
    if (snapshot == null) {
      return invocation.withRounds(
          rounds ->
              rounds.survey().lookUp(reader.currentWindow(rounds.survey()::hasPlugins), more));
    }
    try (CounterSource counters = CounterSource.offline(invocation.context())) {
      return PlanningInput.ofSnapshot(
          snapshot,
          reader.lastWindow(counters::hasPlugins),
          counters,
          List.of(more),
          invocation.context());
    }
  }
}
