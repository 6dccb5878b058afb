package io.hdfslbm.evidence;

import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What is known of the load beyond the logs. Regular rounds, quick rounds and simulations differ
 * only in this and in their window.
 *
 * @param moves those that may lie within the window
 * @param counters those that say what is known of the nodes
 * @param timings what the counters say of the time that the reads of a window took
 */
public record Sources(
    Evidence evidence,
    List<Relocation> moves,
    Counters counters,
    Function<Window, Timings> timings) {
  public static final Sources NONE = ofEarlier((same, nodes) -> same, Counters.NONE, List.of());

  /** The counters of the window itself. */
  public static Sources ofWindow(Counters counters, List<Relocation> moves, RunContext context) {
    return new Sources(
        new CounterEvidence(counters, moves, context),
        moves,
        counters,
        window -> counters.timings());
  }

  /** What another window showed, where there are no counters of this one. */
  public static Sources ofEarlier(Evidence earlier, Counters counters, List<Relocation> moves) {
    return new Sources(earlier, moves, counters, window -> Timings.NONE);
  }

  /** The same with counters that were sampled just now. */
  public Sources withFresh(Served fresh, Cautions earlier, ReadCost cost) {
    Served served = fresh.without(Relocation.copiesOf(moves));
    return new Sources(
        new FreshCounters(served, earlier, cost),
        moves,
        counters,
        window -> Timings.steady(served, window.start(), window.end()));
  }

  /** By a node's id, when a block last moved to or from it. */
  public Map<String, Long> lastMoves() {
    Map<String, Long> last = new HashMap<>();
    moves.forEach(
        move ->
            Stream.of(move.from(), move.to())
                .forEach(node -> last.merge(node, move.millis(), Math::max)));
    return last;
  }

  /**
   * A guess from the opens, then the exact counts, then the counters. It takes everyone's reads,
   * whatever the user filters say, and then sets the others' apart.
   */
  public Workload workloadOf(Cluster cluster, Demand demand, ReadCost cost) {
    Nodes nodes = cluster.nodes();
    Demand everyones = demand.ofEveryone();
    Workload all = guess(cluster, everyones);
    if (everyones.source() != LoadBasis.Source.OPENS) {
      all = new TraceEvidence(cluster, everyones, moves, cost).refine(all, nodes);
    }
    all = refine(all, nodes).with(Cautions.NONE.with(demand.renames()));
    return demand.ofOthers().isEmpty()
        ? all
        : new OthersReads(guess(cluster, demand), cost).refine(all, nodes);
  }

  /** The last steps alone, for a simulation, which has a guess of its own and no exact counts. */
  public Workload refine(Workload soFar, Nodes nodes) {
    Workload refined = evidence.refine(soFar, nodes);
    return refined.with(new StreamReads(refined).cautions());
  }

  private static Workload guess(Cluster cluster, Demand demand) {
    // Demand is in the order of its paths, so there is little left to sort.
    Map<String, FileLoad.Opens> byPath = new LinkedHashMap<>();
    int gone = 0;
    long leftOut = demand.readsLeftOut();
    for (FileReads reads : demand.files()) {
      Optional<HdfsFile> file =
          cluster
              .file(reads.path())
              .or(() -> Optional.ofNullable(reads.otherPath()).flatMap(cluster::file));
      if (file.isPresent()) {
        byPath.merge(
            file.get().path(),
            FileLoad.Opens.of(
                file.get(), reads.series(), ReaderKind.of(file.get(), reads.openedSingly())),
            (a, b) -> a.with(a.series().plus(1, b.series())));
      } else if (cluster.mayLeaveOut(reads.series().total())) {
        leftOut += (long) reads.series().total();
      } else {
        gone++;
      }
    }
    return Workload.ofOpens(demand.window(), Workload.inOrder(byPath.values()), gone, leftOut);
  }
}
