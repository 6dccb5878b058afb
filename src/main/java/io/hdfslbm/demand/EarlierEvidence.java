package io.hdfslbm.demand;

import com.google.common.collect.Comparators;
import com.google.common.collect.Maps;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import java.util.Comparator;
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
  public static final EarlierEvidence NONE = new EarlierEvidence(DemandBasis.OPENS);

  /** A file that is written anew under the same name has other groups, and no known price. */
  private record Price(long lastGroup, int groups, OpenPrice price) {
    static Price of(HdfsFile file, OpenPrice price) {
      int groups = file.groups().size();
      return new Price(groups == 0 ? 0 : file.groups().get(groups - 1).id(), groups, price);
    }
  }

  /** For each millisecond. */
  private record Rate(double reads, double bytes) {
    Rate plus(Rate other) {
      return new Rate(reads + other.reads, bytes + other.bytes);
    }
  }

  private final Map<String, Price> prices = new HashMap<>();
  private final Map<String, Rate> rates = new HashMap<>();
  private final DemandBasis basis;

  private EarlierEvidence(DemandBasis basis) {
    this.basis = basis;
  }

  /** Keeps the prices of the most read files, if they had at least so many opens. */
  public static EarlierEvidence of(
      Workload workload, Nodes nodes, ReadCost cost, int mostFiles, int leastOpens) {
    EarlierEvidence evidence = new EarlierEvidence(workload.basis());
    workload.files().stream()
        .flatMap(file -> file.opens().stream())
        .filter(opens -> opens.reads() >= leastOpens)
        .collect(
            Comparators.greatest(
                Math.min(mostFiles, workload.files().size()),
                Comparator.comparingDouble(FileDemand::reads)))
        .forEach(
            opens ->
                evidence.prices.put(opens.file().path(), Price.of(opens.file(), opens.price())));
    double millis = (double) workload.window().length().toMillis();
    workload
        .background()
        .forEach(
            (node, each) ->
                evidence.rates.put(
                    node, new Rate(each.reads().total() / millis, each.bytes().total() / millis)));
    for (FileDemand file : workload.files()) {
      if (file instanceof TracedFile traced) {
        evidence.addBeyondOpens(traced, nodes, cost, millis);
      }
    }
    return evidence;
  }

  /** What streams that stay open have read. */
  private void addBeyondOpens(TracedFile file, Nodes nodes, ReadCost cost, double millis) {
    for (int group = 0; group < file.file().groups().size(); group++) {
      List<FileDemand.BlockLoad> known = file.loadsOn(group, nodes, cost);
      List<FileDemand.BlockLoad> guessed = file.guess().loadsOn(group, nodes, cost);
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
    Window window = soFar.window();
    Series slots =
        rates.isEmpty()
            ? Series.EMPTY
            : Series.of(
                LongStream.generate(window.slot()::toMillis).limit(window.slots()).toArray());
    return soFar.refined(
        soFar.files().stream()
            .map(file -> priceOf(file.file()).map(file::pricedAt).orElse(file))
            .toList(),
        Maps.transformValues(
            rates,
            rate ->
                new Traffic(
                    Series.EMPTY.plus(rate.reads, slots), Series.EMPTY.plus(rate.bytes, slots))),
        basis);
  }

  public Optional<OpenPrice> priceOf(HdfsFile file) {
    return Optional.ofNullable(prices.get(file.path()))
        .filter(known -> known.equals(Price.of(file, known.price)))
        .map(Price::price);
  }

  /** The steady load in bytes for each millisecond, seeks included, by the node's position. */
  public double[] steadyLoads(Nodes nodes, long seekBytes) {
    return nodes.all().stream()
        .map(node -> rates.getOrDefault(node.id(), new Rate(0, 0)))
        .mapToDouble(rate -> rate.bytes + rate.reads * (double) seekBytes)
        .toArray();
  }
}
