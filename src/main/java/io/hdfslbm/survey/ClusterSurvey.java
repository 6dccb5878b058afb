package io.hdfslbm.survey;

import io.hdfslbm.AbortCheck;
import io.hdfslbm.Progress;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.evidence.Evidence;
import io.hdfslbm.evidence.Relocation;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.journal.MoveHistory;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.SeenLayouts;
import io.hdfslbm.layout.LayoutSource;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.move.LockedRound;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadCounts;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.sampling.CounterWatch;
import io.hdfslbm.sampling.Plugins;
import io.hdfslbm.verdict.LastMoves;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Looks up what a round plans from. It needs no lock, and changes nothing unless it is handed one.
 */
public final class ClusterSurvey {
  /** Hears of each whole window that is looked up, and of the moves near it. */
  public interface Listener {
    void lookedUp(PlanningInput input, List<Relocation> moves);
  }

  private final ManagedCluster cluster;
  private final LayoutSource layouts;
  private final CounterSource counters;
  private final Plugins plugins;
  private final RunContext context;
  private Set<Long> heeded = Set.of();
  private Listener listener = (input, moves) -> {};

  public ClusterSurvey(ManagedCluster cluster, LayoutSource layouts, CounterSource counters) {
    this.cluster = cluster;
    this.layouts = layouts;
    this.counters = counters;
    context = cluster.context();
    plugins = new Plugins(counters, context);
  }

  /**
   * The same as {@link #lookUp} with no cluster. It takes the files in {@code more} in any case,
   * and the most read that fit.
   */
  public static PlanningInput ofSnapshot(
      Path file, Demand logs, CounterSource counters, List<String> more, RunContext context) {
    Demand demand = new Plugins(counters, context).inWindow(logs);
    Cluster snapshot =
        SnapshotFile.read(
            file,
            HottestFiles.mostBlocksInThisHeap(),
            new ReadCounts(demand.ofEveryone(), more)::of);
    Counters named = CounterSource.named(counters.read(), snapshot.nodes(), context.progress());
    return PlanningInput.of(
        snapshot,
        demand,
        Sources.ofWindow(named, List.of(), context),
        HistoryLimits.of(Map.of(), snapshot.pastMoves()),
        context);
  }

  public void tell(Listener other) {
    listener = other;
  }

  /** Whether the DataNodes count their reads, so that a log without opens will do. */
  public boolean hasPlugins() {
    return counters.hasPlugins();
  }

  /**
   * Without two samples a plan cannot tell whether readers wait, and that is worth a few seconds.
   * Call before the logs are read, so that they cover that time.
   */
  public void awaitTimes(AbortCheck abort) {
    if (PlanningInput.heedsWaiting(context.settings()) && !counters.hasPlugins()) {
      new CounterWatch(counters, context)
          .await(
              context.now().minus(context.get(Keys.WINDOW).multipliedBy(3)),
              context.periods().sampleGap().dividedBy(2),
              abort);
    }
  }

  /** With the plugins' counts, for a quick round. */
  public Demand completeLatest(Demand logs) {
    return plugins.inLatest(logs);
  }

  /** What a round would plan from now. It also finds {@code more} files, read or not. */
  public PlanningInput lookUp(Demand logs, String... more) throws IOException {
    return lookUp(
        logs, List.of(more), cluster.journal().recent(), context.stop()::throwIfRequested);
  }

  /**
   * The same for a round, which also notes where the blocks are, so that later ones can tell what
   * others have moved.
   */
  public PlanningInput lookUp(Demand logs, LockedRound round) throws IOException {
    PlanningInput input =
        lookUp(logs, List.of(), round.history(), round.preconditions().duringLongWork());
    List<HdfsFile> watched =
        input.workload().files().stream()
            .filter(each -> SeenLayouts.watches(each.file()))
            .sorted(Comparator.comparingDouble(FileLoad::reads))
            .map(FileLoad::file)
            .toList();
    if (!watched.isEmpty()) {
      round.lock().checkHeld();
      cluster.layouts().remember(watched, round.history(), cluster.nameservice().rivalLastSeen());
    }
    return input;
  }

  private PlanningInput lookUp(
      Demand logs, List<String> more, List<RoundRecord> history, AbortCheck abort)
      throws IOException {
    heed(history);
    Demand demand = plugins.inWindow(logs);
    Cluster layout =
        layouts.layoutOf(demand.ofEveryone(), more, cluster.coolDown().groups(), abort);
    HistoryLimits limits =
        MoveHistory.forPlanning(history, context.settings(), context.now())
            .plus(cluster.othersMovesIn(layout.files(), history));
    List<Relocation> moves = movesNear(demand, history);
    PlanningInput input =
        PlanningInput.of(
            layout, demand, Sources.ofWindow(counters.read(), moves, context), limits, context);
    counters.remember(input.found());
    listener.lookedUp(input, moves);
    return cluster.liftsCoolDown(input.goal())
        ? input.with(
            input
                .workload()
                .withGroups(
                    group ->
                        group.state() == BlockGroup.State.COOLING_DOWN
                            ? group.with(BlockGroup.State.CLOSED)
                            : group))
        : input;
  }

  /** What is known for a quick round without a new sample. */
  public Sources sourcesFor(Demand latest, Evidence earlier, List<RoundRecord> history) {
    return Sources.ofEarlier(earlier, counters.known(), movesNear(latest, history));
  }

  /** For a quick round. It says nothing. */
  public PlanningInput lookUpLatest(Demand latest, Sources sources, List<RoundRecord> history)
      throws IOException {
    heed(history);
    Cluster layout = layouts.latestLayoutOf(latest.ofEveryone(), cluster.coolDown().groups(), true);
    HistoryLimits limits =
        MoveHistory.forQuickRound(history, context)
            .plus(cluster.othersMovesIn(layout.files(), history));
    return PlanningInput.of(layout, latest, sources, limits, context.with(Progress.NONE));
  }

  /**
   * The same as if no block had moved yet, and on the DataNodes as they were last reported. It is
   * asked all the time, so it spares the NameNode.
   */
  public PlanningInput glanceAtLatest(Demand latest, Evidence earlier) throws IOException {
    Cluster layout = layouts.latestLayoutOf(latest.ofEveryone(), Set.of(), false);
    HistoryLimits limits = MoveHistory.forQuickRound(List.of(), context);
    return PlanningInput.of(
        layout,
        latest,
        sourcesFor(latest, earlier, List.of()),
        limits,
        context.with(Progress.NONE));
  }

  /** The layout of what the logs and the plugins show, with the moves that still limit others. */
  public Cluster snapshot(Demand demand) throws IOException {
    Instant start = context.now().minus(context.get(Keys.WINDOW));
    Demand counted = plugins.inWindow(Demand.ofNoLog(start, context.get(Keys.SLOT)));
    Map<BlockRead.Replica, Traffic> traffic = new HashMap<>(counted.traffic());
    traffic.putAll(demand.traffic());
    Cluster layout =
        layoutOf(
            new Demand(
                demand.window(),
                demand.files(),
                demand.readsLeftOut(),
                traffic,
                demand.ofOthers(),
                Map.of(),
                Renames.NONE));
    List<RoundRecord> history = cluster.journal().recent();
    HistoryLimits limits =
        MoveHistory.forMoving(history, context.settings(), context.now())
            .plus(cluster.othersMovesIn(layout.files(), history));
    return layout
        .on(layout.nodes().withMemory(counters.read().memory()))
        .with(limits.pastMoves().values());
  }

  public Cluster layoutOf(Demand demand) throws IOException {
    return layouts.layoutOf(
        demand.ofEveryone(),
        List.of(),
        cluster.coolDown().groups(),
        context.stop()::throwIfRequested);
  }

  /** For the holder of the lock, when its round is over. */
  public void finish(PlanResult moves) {
    layouts.forget(filesOf(moves.all().stream()));
    layouts.save();
  }

  /** Other processes make moves too, and an open move can land at any time. */
  private void heed(List<RoundRecord> history) {
    layouts.forget(
        filesOf(
            history.stream()
                .filter(round -> !heeded.contains(round.number()))
                .flatMap(round -> round.outcomes().all().stream())));
    heeded =
        history.stream()
            .filter(RoundRecord::isSettled)
            .map(RoundRecord::number)
            .collect(Collectors.toSet());
  }

  /** A sample can be a window older than the window. */
  private static List<Relocation> movesNear(Demand demand, List<RoundRecord> history) {
    return LastMoves.relocations(history, demand.window().start().minus(demand.window().length()));
  }

  private static Set<Long> filesOf(Stream<MoveResult> moves) {
    return moves.map(result -> result.move().fileId()).collect(Collectors.toSet());
  }
}
