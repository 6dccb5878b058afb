package io.hdfslbm.round;

import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.dispatch.HdfsNameservice;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.layout.LayoutSource;
import io.hdfslbm.layout.NameNodeLayouts;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.sampling.CounterWatch;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.verdict.RoundMeter;

/** What plans, runs and measures the rounds of one nameservice, put together. Not thread-safe. */
public record Rounds(
    ManagedCluster cluster, ClusterSurvey survey, RoundRunner runner, RoundMeter meter) {
  public static Rounds of(ManagedCluster cluster, LayoutSource layouts, CounterSource counters) {
    ClusterSurvey survey = new ClusterSurvey(cluster, layouts, counters);
    RoundMeter meter = new RoundMeter(cluster, layouts, counters);
    RoundRunner runner =
        new RoundRunner(cluster, survey, meter, new CounterWatch(counters, cluster.context()));
    return new Rounds(cluster, survey, runner, meter);
  }

  public static Rounds on(NameNodeClient nameNode, CounterSource counters, RunContext context) {
    return of(
        ManagedCluster.of(new HdfsNameservice(nameNode), new StateFolder(nameNode.fs()), context),
        new NameNodeLayouts(nameNode, HottestFiles.mostBlocksInThisHeap(), context),
        counters);
  }

  public Journal journal() {
    return cluster.journal();
  }
}
