package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.metrics.CounterSource;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.state.CoolDown;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Looks up what a round plans from, and publishes the load profile. Neither needs the lock. */
public final class ClusterSurvey {
  private final Nameservice nameservice;
  private final LayoutSource layouts;
  private final CounterSource counters;
  private final StateStore state;
  private final Journal journal;
  private final CoolDown coolDown;
  private final RunContext context;
  private Set<Long> heeded = Set.of();

  ClusterSurvey(
      Nameservice nameservice,
      LayoutSource layouts,
      CounterSource counters,
      StateStore state,
      Journal journal,
      CoolDown coolDown,
      RunContext context) {
    this.nameservice = nameservice;
    this.layouts = layouts;
    this.counters = counters;
    this.state = state;
    this.journal = journal;
    this.coolDown = coolDown;
    this.context = context;
  }

  /**
   * What a round would plan from now. It changes nothing, and also finds {@code more} files, read
   * or not.
   */
  public PlanningInput lookUp(Demand demand, String... more) throws IOException {
    return lookUp(demand, List.of(more), journal.recent(), context.stop()::throwIfRequested);
  }

  /** The layout, with the moves that still limit others. */
  public Cluster snapshot(Demand demand) throws IOException {
    return layoutOf(demand)
        .with(
            MoveHistory.pastMoves(
                journal.recent(), context.get(Settings.MAX_STREAM_AGE), context.now()));
  }

  public Cluster layoutOf(Demand demand) throws IOException {
    return layouts.layoutOf(demand, List.of(), coolDown.groups(), context.stop()::throwIfRequested);
  }

  /**
   * Publishes the load profile, and returns its path. It needs no lock, and may run beside the
   * Balancer.
   */
  public String publish(Demand demand) throws IOException {
    nameservice.checkWritable();
    return publish(lookUp(demand));
  }

  PlanningInput lookUp(
      Demand demand, List<String> more, List<RoundRecord> history, AbortCheck abort)
      throws IOException {
    heed(history);
    Cluster cluster = layouts.layoutOf(demand, more, coolDown.groups(), abort);
    return PlanningInput.of(cluster, demand, counters, history, abort, context);
  }

  /** Other processes make moves too, and an open move can land at any time. */
  void heed(List<RoundRecord> history) {
    layouts.forget(
        new PlanResult(
            history.stream()
                .filter(round -> !heeded.contains(round.number()))
                .flatMap(round -> round.outcomes().all().stream())
                .toList(),
            Optional.empty()));
    heeded =
        history.stream()
            .filter(RoundRecord::isSettled)
            .map(RoundRecord::number)
            .collect(Collectors.toSet());
  }

  String publish(PlanningInput input) throws IOException {
    byte[] profile = ProfileFile.toBytes(input.profile());
    String path = context.get(Settings.PROFILE_PATH);
    state.replace(path, out -> out.write(profile));
    return path;
  }
}
