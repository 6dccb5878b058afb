package io.hdfslbm.evidence;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.OpenPrice;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.TracedFile;
import io.hdfslbm.load.Workload;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Scales the guess from the opens until it explains what the DataNodes counted. docs/algorithm.md
 * gives the steps and their reasons.
 */
public final class CounterFit {
  /** The busiest folders have factors of their own. The others share one set. */
  private static final int FOLDERS = 32;

  /** How firmly a finer factor is held to the coarser one. */
  private static final double PULL = 0.02;

  // In the place of a data index. The factors of these two are seeks for each open.
  private static final int HEAD = -1;
  private static final int TAIL = -2;

  /**
   * The blocks that share a factor. An empty folder, or index 0 at a coarser level, stands for all.
   */
  private record Part(ReaderKind kind, String folder, int index) {
    Part ofFolder() {
      return new Part(kind, folder, Math.min(index, 0));
    }

    Part ofKind() {
      return new Part(kind, "", Math.min(index, 0));
    }

    /** Any file may turn out to be read at its ends. */
    double prior() {
      return index >= 0 ? 1 : Math.max(0.02, index == HEAD ? kind.headSeeks : kind.tailSeeks);
    }

    /**
     * An open reads a file at most once, with a few seeks. What is more than that is not its doing.
     */
    double most() {
      return kind.isColumnar() ? (index < 0 ? 8 : 16) : 1.5;
    }
  }

  private final Workload guess;
  private final Nodes nodes;
  private final ReadCost cost;
  private final CounterPeriods counted;
  private final Whereabouts whereabouts;
  private final List<FileLoad.Opens> files;
  private final Set<String> folders;
  private final Map<Part, double[]> parts = new LinkedHashMap<>();
  private final Map<Part, Double> factors = new HashMap<>();

  private CounterFit(
      Workload guess, Nodes nodes, ReadCost cost, CounterPeriods counted, List<Relocation> moves) {
    this.guess = guess;
    this.nodes = nodes;
    this.cost = cost;
    this.counted = counted;
    whereabouts = new Whereabouts(moves);
    files = guess.files().stream().flatMap(file -> file.opens().stream()).toList();
    folders =
        files.stream()
            .collect(
                Collectors.groupingBy(
                    file -> HdfsPaths.parent(file.file().path()),
                    Collectors.summingDouble(FileLoad::reads)))
            .entrySet()
            .stream()
            .sorted(
                Map.Entry.<String, Double>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry::getKey))
            .limit(FOLDERS)
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet());
  }

  /**
   * Sets each counted time against the layout of that time. Empty if the counters cover none of the
   * window on these nodes.
   */
  public static Optional<Workload> of(
      Workload guess, Served served, Nodes nodes, ReadCost cost, List<Relocation> moves) {
    CounterPeriods counted = new CounterPeriods(served, guess.window(), nodes, cost.seekBytes());
    if (counted.nodesCovered() == 0) {
      return Optional.empty();
    }
    Workload fitted = new CounterFit(guess, nodes, cost, counted, moves).fit();
    Set<String> frozen =
        Sets.difference(
            fitted.cautions().doubtfulNodes().keySet(), guess.cautions().doubtfulNodes().keySet());
    return frozen.isEmpty()
        ? Optional.of(fitted)
        : of(
            guess.with(fitted.cautions()),
            new Served(
                served.intervals().stream().filter(each -> !frozen.contains(each.node())).toList()),
            nodes,
            cost,
            moves);
  }

  private Workload fit() {
    files.forEach(this::addParts);
    parts.keySet().forEach(part -> factors.put(part, part.prior()));
    BitSet ignored = new BitSet();
    double[] coarse = refine(Part::ofKind, 0, ignored);
    // Finer factors could blame a node's own load on the files that happen to be there.
    for (int node = 0; node < nodes.all().size(); node++) {
      if (counted.ofNode(counted.load, node) > Factors.OUTLIER * counted.ofNode(coarse, node)) {
        ignored.set(node * counted.periods, (node + 1) * counted.periods);
      }
    }
    // The last step has factors enough to match nearly anything, so the fit is judged before it.
    double explained = explained(refine(Part::ofFolder, PULL, ignored));
    double[] model = refine(part -> part, PULL, ignored);

    double[] scaleByNode = new double[nodes.all().size()];
    double fixed = 0;
    for (int node = 0; node < scaleByNode.length; node++) {
      double modelled = counted.ofNode(model, node);
      double rest = counted.ofNode(counted.load, node) - modelled;
      scaleByNode[node] = rest < 0 ? 1 + rest / modelled : 1;
      fixed += Math.max(0, rest);
    }
    LoadBasis.Fit fit =
        new LoadBasis.Fit(
            counted.nodesCovered(),
            (int)
                nodes.all().stream()
                    .filter(
                        node ->
                            !node.isDead()
                                && !counted.covers(node.id())
                                && !guess.exact().containsKey(node.id()))
                    .count(),
            withTrace(explained, Arrays.stream(model).sum()),
            fixed / Math.max(1, Arrays.stream(counted.load).sum()));
    return guess
        .refined(
            guess.files().stream()
                .map(
                    file ->
                        file.opens()
                            .map(opens -> file.pricedAt(price(opens, scaleByNode)))
                            .orElse(file))
                .toList(),
            new UnexplainedLoad(counted, guess.window(), nodes, cost.seekBytes()).beyond(model),
            new LoadBasis(
                guess.exact().isEmpty() ? LoadBasis.Source.COUNTERS : guess.basis().source(), fit))
        .with(
            Cautions.ofNodes(
                Maps.toMap(
                    counted.frozen(model, nodes),
                    node -> "stand still while the log shows reads of its blocks")));
  }

  /** The load that a trace shows on known blocks is wholly explained. */
  private double withTrace(double explained, double modelled) {
    double traced =
        guess.files().stream()
            .mapToDouble(
                file -> file instanceof TracedFile each ? each.tracedLoad(cost.seekBytes()) : 0)
            .sum();
    return traced == 0 ? explained : (traced + explained * modelled) / (traced + modelled);
  }

  private void addParts(FileLoad.Opens opens) {
    HdfsFile file = opens.file();
    ReaderKind kind = opens.kind();
    String folder = folderOf(file);
    double[] reads = counted.byPeriod(opens.series());
    for (int position = 0; position < file.groups().size(); position++) {
      BlockGroup group = file.groups().get(position);
      add(
          group,
          kind.body(file, position, cost),
          opens.series(),
          reads,
          index -> new Part(kind, folder, index));
      for (int end : List.of(HEAD, TAIL)) {
        double[] seek = new double[group.dataBlocks()];
        ReaderKind.addEnds(seek, file, position, end == HEAD ? 1 : 0, end == TAIL ? 1 : 0, cost);
        add(group, seek, opens.series(), reads, index -> new Part(kind, folder, end));
      }
    }
  }

  private void add(
      BlockGroup group, double[] wanted, Series opens, double[] reads, IntFunction<Part> partOf) {
    double[] costs = cost.spread(wanted, group, nodes);
    for (int i = 0; i < costs.length; i++) {
      if (costs[i] > 0) {
        InternalBlock block = group.blocks().get(i);
        double[] cells =
            parts.computeIfAbsent(
                partOf.apply(block.index()), part -> new double[counted.load.length]);
        List<Whereabouts.Stay> stays = whereabouts.of(group.id(), block);
        int first = nodes.positionOf(block.node()) * counted.periods;
        for (int period = 0; stays.isEmpty() && period < reads.length; period++) {
          cells[first + period] += costs[i] * reads[period] * counted.covered[first + period];
        }
        for (Whereabouts.Stay stay : stays) {
          double[] there = counted.byPeriod(opens, stay);
          first = nodes.positionOf(stay.node()) * counted.periods;
          for (int period = 0; first >= 0 && period < there.length; period++) {
            cells[first + period] += costs[i] * there[period];
          }
        }
      }
    }
  }

  /**
   * Fits one factor for each set of parts, starting from those that they have. Returns the model.
   */
  private double[] refine(UnaryOperator<Part> setOf, double pull, BitSet ignored) {
    List<List<Part>> sets =
        List.copyOf(
            parts.keySet().stream()
                .collect(Collectors.groupingBy(setOf, LinkedHashMap::new, Collectors.toList()))
                .values());
    List<double[]> sums = sets.stream().map(this::sumOf).toList();
    double[] found =
        Factors.fit(
            sums,
            sets.stream().mapToDouble(set -> factorOf(set.get(0))).toArray(),
            pull,
            sets.stream().mapToDouble(set -> set.get(0).most()).toArray(),
            counted.load,
            ignored);
    for (int i = 0; i < found.length; i++) {
      for (Part part : sets.get(i)) {
        factors.put(part, found[i]);
      }
    }
    return Factors.sum(sums, found, counted.load.length);
  }

  private double[] sumOf(List<Part> set) {
    List<double[]> cells = set.stream().map(part -> requireNonNull(parts.get(part))).toList();
    return cells.size() == 1
        ? cells.get(0)
        : Factors.sum(cells, set.stream().mapToDouble(part -> 1).toArray(), counted.load.length);
  }

  /**
   * No node weighs more than the mean one, so that one with a large load of its own does not spoil
   * a good fit.
   */
  private double explained(double[] model) {
    double most = Math.max(1, Arrays.stream(model).sum()) / counted.nodesCovered();
    double agreed = 0;
    double all = 0;
    for (int node = 0; node < nodes.all().size(); node++) {
      double larger = Math.max(counted.ofNode(counted.load, node), counted.ofNode(model, node));
      double smaller = Math.min(counted.ofNode(counted.load, node), counted.ofNode(model, node));
      // Few reads differ by chance.
      smaller =
          Math.min(larger, smaller + (smaller > 0 ? Math.sqrt(larger * counted.ofOneRead()) : 0));
      all += Math.min(larger, most);
      agreed += larger > 0 ? Math.min(larger, most) * smaller / larger : 0;
    }
    return all > 0 ? agreed / all : 0;
  }

  /** The price stays with a block when it moves. */
  private OpenPrice price(FileLoad.Opens opens, double[] scaleByNode) {
    HdfsFile file = opens.file();
    ReaderKind kind = opens.kind();
    String folder = folderOf(file);
    double[][] prices = new double[file.groups().size()][];
    for (int position = 0; position < prices.length; position++) {
      double[] price = kind.body(file, position, cost);
      Arrays.setAll(price, index -> price[index] * factorOf(new Part(kind, folder, index)));
      ReaderKind.addEnds(
          price,
          file,
          position,
          factorOf(new Part(kind, folder, HEAD)),
          factorOf(new Part(kind, folder, TAIL)),
          cost);
      BlockGroup group = file.groups().get(position);
      for (InternalBlock block : group.blocks()) {
        int node = nodes.positionOf(whereCounted(group, block, opens.series()));
        if (node >= 0 && block.index() < price.length && file.policy().isStriped()) {
          price[block.index()] *= scaleByNode[node];
        }
      }
      prices[position] = price;
    }
    return (moved, group, any) -> prices[group];
  }

  /** The node whose counters saw the most of the block's reads. */
  private String whereCounted(BlockGroup group, InternalBlock block, Series opens) {
    List<Whereabouts.Stay> stays = whereabouts.of(group.id(), block);
    return stays.isEmpty()
        ? block.node()
        : Collections.max(
                stays,
                Comparator.comparingDouble(
                    stay -> Arrays.stream(counted.byPeriod(opens, stay)).sum()))
            .node();
  }

  private double factorOf(Part part) {
    return factors.getOrDefault(part, part.prior());
  }

  private String folderOf(HdfsFile file) {
    String folder = HdfsPaths.parent(file.path());
    return folders.contains(folder) ? folder : "";
  }
}
