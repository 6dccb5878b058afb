package io.hdfslbm.cli;

import io.hdfslbm.Progress;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.planner.Planner;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.sampling.CounterSource;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;

/** What a command works with. */
record Invocation(Configuration conf, RunContext context) {
  /** Work that needs the NameNode. */
  @FunctionalInterface
  interface Work<S, T> {
    T with(S service) throws IOException;
  }

  Settings settings() {
    return context.settings();
  }

  Progress progress() {
    return context.progress();
  }

  Planner plannerOf(PlanningInput input) {
    return new Planner(input, context, context.stop()::throwIfRequested);
  }

  <T> T withNameNode(Work<NameNodeClient, T> work) throws IOException {
    try (NameNodeClient nameNode = NameNodeClient.connect(conf, settings())) {
      try {
        return work.with(nameNode);
      } catch (IOException e) {
        throw nameNode.explain(e);
      }
    }
  }

  <T> T withRounds(Work<Rounds, T> work) throws IOException {
    return withNameNode(nameNode -> withRounds(nameNode, work));
  }

  <T> T withRounds(NameNodeClient nameNode, Work<Rounds, T> work) throws IOException {
    try (CounterSource counters = CounterSource.on(nameNode, context)) {
      return work.with(Rounds.on(nameNode, counters, context));
    }
  }
}
