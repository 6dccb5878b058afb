package io.hdfslbm.evidence;

import com.google.common.collect.Maps;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.OpenPrice;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.TracedFile;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * What one workload knew beyond its opens, for use on the opens of another time: the price of each
 * file's opens, and the load on each node that no open shows, which is taken to be steady.
 */
public final class EarlierEvidence implements Evidence {
  public static final EarlierEvidence NONE = new EarlierEvidence(LoadBasis.OPENS, Cautions.NONE);

  /** For each millisecond. */
  private record Rate(double reads, double bytes) {
    Rate plus(Rate other) {
      return new Rate(reads + other.reads, bytes + other.bytes);
    }

    Traffic over(Series millis) {
      return Traffic.untimed(Series.EMPTY.plus(reads, millis), Series.EMPTY.plus(bytes, millis));
    }
  }

  private final Map<String, OpenPrice> prices = new HashMap<>();
  private final Map<String, Rate> rates = new HashMap<>();
  private final LoadBasis basis;
  private final Cautions cautions;

  private EarlierEvidence(LoadBasis basis, Cautions cautions) {
    this.cautions = cautions;
    this.basis = basis;
  }

  /** For the very same files. */
  public static EarlierEvidence withPrices(Workload workload, Nodes nodes, ReadCost cost) {
    EarlierEvidence evidence = of(workload, nodes, cost);
    workload.files().stream()
        .flatMap(file -> file.opens().stream())
        .forEach(opens -> evidence.prices.put(opens.file().path(), opens.price()));
    return evidence;
  }

  /** Without prices, since a new file's first guess could not be weighed against fitted ones. */
  public static EarlierEvidence of(Workload workload, Nodes nodes, ReadCost cost) {
    EarlierEvidence evidence = new EarlierEvidence(workload.basis(), workload.cautions());
    double millis = (double) workload.window().length().toMillis();
    workload
        .backgroundByNode()
        .forEach(
            (node, each) ->
                evidence.rates.put(
                    node, new Rate(each.reads().total() / millis, each.bytes().total() / millis)));
    for (FileLoad file : workload.files()) {
      if (file instanceof TracedFile traced) {
        evidence.addBeyondOpens(traced, nodes, cost, millis);
      }
    }
    return evidence;
  }

  /** What streams that stay open have read. */
  private void addBeyondOpens(TracedFile file, Nodes nodes, ReadCost cost, double millis) {
    for (int group = 0; group < file.file().groups().size(); group++) {
      List<FileLoad.BlockLoad> known = file.loadsOn(group, nodes, cost);
      List<FileLoad.BlockLoad> guessed = file.guess().loadsOn(group, nodes, cost);
      for (int block = 0; block < known.size(); block++) {
        double beyond = known.get(block).total() - guessed.get(block).total();
        if (beyond > 0) {
          double reads = beyond / known.get(block).cost() / millis;
          rates.merge(
              file.file().groups().get(group).blocks().get(block).node(),
              new Rate(reads, beyond / millis - reads * (double) cost.seekBytes()),
              Rate::plus);
        }
      }
    }
  }

  @Override
  public Workload refine(Workload soFar, Nodes nodes) {
    Series slots = rates.isEmpty() ? Series.EMPTY : millisBySlot(soFar.window());
    return soFar
        .refined(
            soFar.files().stream()
                .map(file -> priceOf(file.file()).map(file::pricedAt).orElse(file))
                .toList(),
            Maps.transformValues(rates, rate -> rate.over(slots)),
            basis)
        .with(cautions);
  }

  public Cautions cautions() {
    return cautions;
  }

  public Optional<OpenPrice> priceOf(HdfsFile file) {
    return Optional.ofNullable(prices.get(file.path()));
  }

  /** The steady load in bytes for each millisecond, seeks included, by the node's position. */
  public double[] steadyLoads(Nodes nodes, long seekBytes) {
    return nodes.all().stream()
        .map(node -> rates.getOrDefault(node.id(), new Rate(0, 0)))
        .mapToDouble(rate -> rate.bytes + rate.reads * (double) seekBytes)
        .toArray();
  }

  /**
   * The mean steady load of these nodes, each of which showed it only in its span of the window.
   */
  Traffic meanOf(Map<String, SlotRange> spans, Window window) {
    Rate mean = new Rate(0, 0);
    for (Map.Entry<String, SlotRange> node : spans.entrySet()) {
      Rate own = rates.getOrDefault(node.getKey(), new Rate(0, 0));
      double factor =
          (double) window.slots()
              / Math.min(window.slots(), node.getValue().last() - node.getValue().first() + 1)
              / spans.size();
      mean = mean.plus(new Rate(factor * own.reads, factor * own.bytes));
    }
    return mean.over(millisBySlot(window));
  }

  private static Series millisBySlot(Window window) {
    return Series.of(LongStream.generate(window.slot()::toMillis).limit(window.slots()).toArray());
  }
}
