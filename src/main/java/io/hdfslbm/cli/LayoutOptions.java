package io.hdfslbm.cli;

import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.daemon.Round;
import io.hdfslbm.daemon.Survey;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.rule.Lessons;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command that only plans gets the layout. */
final class LayoutOptions {
  /** Work for a planner. */
  @FunctionalInterface
  interface Planning<T> {
    T with(Planner planner, Cluster cluster, Demand demand);
  }

  @Option(
      names = "--snapshot",
      order = 1,
      paramLabel = "FILE",
      description = "Take the layout from this snapshot, not from the NameNode.")
  private @Nullable Path snapshot;

  @Nullable Path snapshot() {
    return snapshot;
  }

  /** On a cluster the planner respects the journal, and {@code more} files are looked up. */
  <T> T plan(Invocation invocation, AuditLogs logs, Planning<T> planning, String... more)
      throws IOException {
    Survey survey = invocation.survey(logs);
    if (snapshot != null) {
      Cluster cluster = SnapshotFile.read(snapshot);
      return planning.with(
          new Planner(
              invocation.settings(),
              Lessons.of(Map.of(), cluster.pastMoves()),
              invocation.clock(),
              invocation.progress()),
          cluster,
          survey.lastWindow());
    }
    return invocation.withJob(
        job -> {
          Demand demand = survey.currentWindow();
          return planning.with(
              Round.planner(job.journal().recent(), job),
              Survey.layoutOf(demand, job.nameNode(), job.progress(), more),
              demand);
        });
  }
}
