package io.hdfslbm.round;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demand.CounterEvidence;
import io.hdfslbm.demand.Demand;
import io.hdfslbm.demand.Evidence;
import io.hdfslbm.demand.FileDemand;
import io.hdfslbm.demand.ReadCost;
import io.hdfslbm.demand.Traffic;
import io.hdfslbm.demand.Workload;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.SeenLayouts;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.plan.Planner;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.profile.UnusableProfileException;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.sampling.CounterSource;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Looks up what a round plans from, and publishes the load profile. Neither needs the lock. */
public final class ClusterSurvey {
  private final ManagedCluster cluster;
  private final LayoutSource layouts;
  private final CounterSource counters;
  private final PluginDemand plugins;
  private final RunContext context;
  private Set<Long> heeded = Set.of();

  ClusterSurvey(ManagedCluster cluster, LayoutSource layouts, CounterSource counters) {
    this.cluster = cluster;
    this.layouts = layouts;
    this.counters = counters;
    context = cluster.context();
    plugins = new PluginDemand(counters, context);
  }

  /** Whether the DataNodes count their reads, so that a log without opens will do. */
  public boolean hasPlugins() {
    return counters.hasPlugins();
  }

  /** With the plugins' counts, for a quick round. */
  Demand completeLatest(Demand logs) {
    return plugins.inLatest(logs);
  }

  /**
   * What a round would plan from now. It changes nothing, and also finds {@code more} files, read
   * or not.
   */
  public PlanningInput lookUp(Demand demand, String... more) throws IOException {
    return lookUp(
        demand, List.of(more), cluster.journal().recent(), context.stop()::throwIfRequested);
  }

  /** The layout of what the logs and the plugins show, with the moves that still limit others. */
  public Cluster snapshot(Demand demand) throws IOException {
    Demand counted =
        plugins.inWindow(
            Demand.ofNoLog(
                context.now().minus(context.get(Settings.WINDOW)), context.get(Settings.SLOT)));
    Map<BlockRead.Replica, Traffic> traffic = new HashMap<>(counted.traffic());
    traffic.putAll(demand.traffic());
    Cluster layout =
        layoutOf(
            new Demand(
                demand.window(),
                demand.files(),
                demand.readsLeftOut(),
                traffic,
                demand.ofOthers()));
    List<RoundRecord> history = cluster.journal().recent();
    return layout.with(
        MoveHistory.forMoving(history, context.settings(), context.now())
            .plus(cluster.othersMovesIn(layout.files(), history))
            .pastMoves()
            .values());
  }

  public Cluster layoutOf(Demand demand) throws IOException {
    return layouts.layoutOf(
        demand.ofEveryone(),
        List.of(),
        cluster.coolDown().groups(),
        context.stop()::throwIfRequested);
  }

  /**
   * Publishes the load profile, and returns its path. It needs no lock, and may run beside the
   * Balancer.
   */
  public String publish(Demand demand) throws IOException {
    cluster.nameservice().checkWritable();
    return publish(lookUp(demand));
  }

  PlanningInput lookUp(Demand logs, List<String> more, List<RoundRecord> history, AbortCheck abort)
      throws IOException {
    heed(history);
    Demand demand = plugins.inWindow(logs);
    Cluster layout =
        layouts.layoutOf(demand.ofEveryone(), more, cluster.coolDown().groups(), abort);
    return PlanningInput.of(
        layout,
        demand,
        // A sample can be a window older than the window.
        new CounterEvidence(
            counters.read(),
            LastMoves.relocations(history, demand.window().start().minus(demand.window().length())),
            context),
        planner(
            MoveHistory.forPlanning(history, context.settings(), context.now())
                .plus(cluster.othersMovesIn(layout.files(), history)),
            context.progress(),
            abort),
        counters::excuse);
  }

  /** For a quick round. It takes no sample, and says nothing. */
  PlanningInput lookUpLatest(Demand latest, Evidence earlier, List<RoundRecord> history)
      throws IOException {
    heed(history);
    Cluster layout = layouts.latestLayoutOf(latest.ofEveryone(), cluster.coolDown().groups(), true);
    return latest(
        layout,
        latest,
        earlier,
        MoveHistory.forQuickRound(history, context.settings(), context.now())
            .plus(cluster.othersMovesIn(layout.files(), history)));
  }

  /**
   * The same as if no block had moved yet, and on the DataNodes as they were last reported. It is
   * asked all the time, so it spares the NameNode.
   */
  PlanningInput glanceAtLatest(Demand latest, Evidence earlier) throws IOException {
    return latest(
        layouts.latestLayoutOf(latest.ofEveryone(), Set.of(), false),
        latest,
        earlier,
        MoveHistory.forQuickRound(List.of(), context.settings(), context.now()));
  }

  private PlanningInput latest(
      Cluster layout, Demand latest, Evidence earlier, HistoryLimits history) {
    return new PlanningInput(
        layout.on(
            NodeSpeeds.of(
                layout.nodes(), counters.known().speeds(), context.settings(), Progress.NONE)),
        Workload.of(layout, latest, ReadCost.from(context.settings()), List.of(), earlier),
        planner(history, Progress.NONE, context.stop()::throwIfRequested));
  }

  private Planner planner(HistoryLimits history, Progress progress, AbortCheck abort) {
    return new Planner(context.settings(), history, context.clock(), progress, abort);
  }

  /** Notes where the blocks are, so that later rounds can tell what others have moved. */
  void remember(LockedRound round, PlanningInput input) {
    List<HdfsFile> watched =
        input.workload().files().stream()
            .filter(each -> SeenLayouts.watches(each.file()))
            .sorted(Comparator.comparingDouble(FileDemand::reads))
            .map(FileDemand::file)
            .toList();
    try {
      if (!watched.isEmpty()) {
        round.lock().checkHeld();
        cluster.layouts().remember(watched, round.history(), cluster.nameservice().rivalLastSeen());
      }
    } catch (IOException e) {
      context.progress().warn("the layouts of this round were not saved", e);
    }
  }

  /** For the holder of the lock, when its round is over. */
  void finish(PlanResult moves) {
    layouts.forget(moves);
    layouts.save();
  }

  /** Other processes make moves too, and an open move can land at any time. */
  private void heed(List<RoundRecord> history) {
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
    return publish(input.profile());
  }

  /**
   * Adds the groups that have just moved to the published profile's hottest. The Balancer knows a
   * group by its holders, and would otherwise be free to move them until the next profile.
   */
  String publishAsHot(PlanningInput input, PlanResult moves) throws IOException {
    LoadProfile published;
    try (InputStream in = cluster.state().open(context.get(Settings.PROFILE_PATH))) {
      published = ProfileFile.parse(in.readNBytes(ProfileFile.MAX_BYTES));
    } catch (FileNotFoundException | UnusableProfileException none) {
      published = input.after(moves).profile();
    }
    return publish(published.withHottest(input.keysAfter(moves)));
  }

  private String publish(LoadProfile profile) throws IOException {
    byte[] bytes = ProfileFile.toBytes(profile);
    String path = context.get(Settings.PROFILE_PATH);
    cluster.state().replace(path, out -> out.write(bytes));
    return path;
  }
}
