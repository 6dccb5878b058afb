package io.hdfslbm.daemon;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.hdfs.NameNode;
import io.hdfslbm.move.Mover;
import io.hdfslbm.move.Outcomes;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/**
 * One round: what was planned, and what became of it.
 *
 * @param profile where the load profile was published, unless that failed
 */
public record Round(Proposal proposal, Outcomes outcomes, Optional<String> profile) {
  /** Holds the lock throughout, so that no other round moves blocks between layout and moves. */
  public static Round run(
      AuditLogs logs, NameNode nameNode, Settings settings, Clock clock, Progress progress)
      throws IOException {
    Survey survey = new Survey(logs, settings, clock, progress);
    Planner planner = new Planner(settings, clock, progress);
    try (Mover mover = Mover.open(nameNode, settings, clock, progress)) {
      Demand demand = survey.currentWindow();
      Cluster cluster = survey.layoutOf(demand, nameNode);
      Proposal proposal = planner.plan(cluster, demand);
      Outcomes outcomes = mover.apply(proposal.plan());
      try {
        return new Round(
            proposal,
            outcomes,
            Optional.of(
                publish(nameNode, cluster, proposal.workload(), outcomes.done(), settings)));
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        // The admin must still learn what became of the moves.
        progress.warn("the load profile was not published: " + LbmException.gist(e) + ".");
        return new Round(proposal, outcomes, Optional.empty());
      }
    }
  }

  /** Moves nothing, so it needs no lock and may run beside the Balancer. Returns the path. */
  public static String publishOnly(
      AuditLogs logs, NameNode nameNode, Settings settings, Clock clock, Progress progress)
      throws IOException {
    Survey survey = new Survey(logs, settings, clock, progress);
    Demand demand = survey.currentWindow();
    Cluster cluster = survey.layoutOf(demand, nameNode);
    return publish(nameNode, cluster, Workload.of(cluster, demand), List.of(), settings);
  }

  private static String publish(
      NameNode nameNode,
      Cluster cluster,
      Workload workload,
      List<PlannedMove> done,
      Settings settings)
      throws IOException {
    LoadProfile profile =
        Profiler.profile(cluster.nodes(), workload, ReadCost.from(settings), done);
    String path = settings.get(Settings.PROFILE_PATH);
    nameNode.replace(path, ProfileFile.toBytes(profile));
    return path;
  }
}
