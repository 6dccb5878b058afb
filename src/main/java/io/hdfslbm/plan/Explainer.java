package io.hdfslbm.plan;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.lbm.Blocks;
import io.hdfslbm.lbm.GainFilter;
import io.hdfslbm.lbm.Gains;
import io.hdfslbm.lbm.Loads;
import io.hdfslbm.lbm.Model;
import io.hdfslbm.lbm.Prices;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.Explanation.Option;
import io.hdfslbm.plan.Explanation.Place;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Asks the search's own gains, filter and rules about the blocks of one file. */
public final class Explainer {
  private static final int BLOCKS_TRIED = 50;
  private static final int MOVES_SHOWN = 5;

  private final Blocks blocks;
  private final Loads loads;
  private final Prices prices;
  private final MeanDisks disks;
  private final Rules rules;
  private final GainFilter filter;
  private final Gains gains;

  public Explainer(Model model, Rules rules, GainFilter filter) {
    blocks = model.blocks();
    loads = model.loads();
    prices = model.prices();
    disks = new MeanDisks(blocks, loads);
    this.rules = rules;
    this.filter = filter;
    this.gains = new Gains(blocks, loads, prices);
  }

  /** The workload must have the file, read or not. */
  public Explanation explain(
      HdfsFile file, Workload workload, boolean ended, Goal goal, Waiting waiting) {
    Window window = workload.window();
    List<Integer> own =
        IntStream.range(0, blocks.count())
            .filter(block -> blocks.file(block).path().equals(file.path()))
            .boxed()
            .sorted(Comparator.comparingDouble(block -> -load(block)))
            .toList();
    List<Option> options =
        own.stream()
            .filter(block -> load(block) > 0)
            .limit(BLOCKS_TRIED)
            .flatMap(block -> options(block).stream())
            .sorted(Comparator.comparingDouble(option -> -option.gain()))
            .toList();
    List<FileTotal> files =
        blocks.fileLoads(window.slots()).filter(each -> each.reads() > 0).toList();
    FileTotal demand =
        files.stream()
            .filter(each -> each.path().equals(file.path()))
            .findAny()
            .orElse(new FileTotal(file.path(), 0, 0, 0));
    return new Explanation(
        file,
        window,
        workload.basis(),
        goal,
        waiting,
        demand,
        workload.files().stream()
            .filter(each -> each.file().path().equals(file.path()) && each.restsOnOpens())
            .findAny()
            .flatMap(FileLoad::opens)
            .map(FileLoad.Opens::kind),
        ended,
        demand.reads() == 0
            ? 0
            : 1 + (int) files.stream().filter(each -> each.load() > demand.load()).count(),
        files.size(),
        Arrays.stream(loads.total()).sum()
            / window.slots()
            / Math.max(1, blocks.nodes().liveCount()),
        own.stream().map(this::place).toList(),
        rules.formerHolders(file).entrySet().stream()
            .map(
                each ->
                    new Explanation.FormerHolder(
                        each.getKey(), blocks.nodes().nameOf(each.getKey()), each.getValue()))
            .toList(),
        options.stream()
            .filter(option -> option.isAllowed() && option.gain() > 0)
            .limit(MOVES_SHOWN)
            .toList(),
        options.stream().filter(option -> !option.isAllowed()).limit(MOVES_SHOWN).toList());
  }

  private List<Option> options(int block) {
    List<NodeInfo> nodes = blocks.nodes().all();
    double[] overlaps = new double[nodes.size()];
    double[] gainByNode = new double[nodes.size()];
    prices.overlaps(block, overlaps);
    gains.withoutPenalty(block, overlaps, gainByNode);
    Departure departure = blocks.departure(block);
    List<Option> options = new ArrayList<>();
    for (int node = 0; node < nodes.size(); node++) {
      if (node != blocks.node(block)) {
        double gain = gainByNode[node];
        Move move = departure.to(nodes.get(node));
        options.add(new Option(move, gain, filter.pays(block, node, gain), rules.verdicts(move)));
      }
    }
    return options;
  }

  private Place place(int block) {
    Departure where = blocks.departure(block);
    int index = where.block().index();
    return new Place(
        where.group().id(),
        index,
        index >= where.group().policy().dataUnits(),
        where.bytes(),
        where.source(),
        load(block),
        loads.sum(blocks.node(block)) / loads.slots(),
        disks.describe(blocks.site(block)));
  }

  private double load(int block) {
    return blocks.weight(block) * blocks.series(block).total() / loads.slots();
  }
}
