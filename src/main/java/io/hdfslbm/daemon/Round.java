package io.hdfslbm.daemon;

import io.hdfslbm.Progress;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.move.Mover;
import io.hdfslbm.move.Outcomes;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.plan.Proposal;
import java.io.IOException;
import java.time.Clock;

/** One round: what was planned, and what became of it. */
public record Round(Proposal proposal, Outcomes outcomes) {
  /** Holds the lock throughout, so that no other round moves blocks between layout and moves. */
  public static Round run(
      AuditLogs logs, NameNode nameNode, Settings settings, Clock clock, Progress progress)
      throws IOException {
    Survey survey = new Survey(logs, settings, clock, progress);
    Planner planner = new Planner(settings, progress);
    try (Mover mover = Mover.open(nameNode, settings, clock, progress)) {
      Demand demand = survey.lastWindow();
      survey.warnIfOld(demand);
      Cluster cluster = survey.layoutOf(demand, nameNode);
      Proposal proposal = planner.plan(cluster, demand);
      return new Round(proposal, mover.apply(proposal.plan()));
    }
  }
}
