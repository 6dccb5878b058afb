package io.hdfslbm.simulate;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.demand.DemandBasis;
import io.hdfslbm.demand.FileDemand;
import io.hdfslbm.demand.FixedLoad;
import io.hdfslbm.demand.OpenPrice;
import io.hdfslbm.demand.ReaderKind;
import io.hdfslbm.demand.Series;
import io.hdfslbm.demand.Traffic;
import io.hdfslbm.demand.Window;
import io.hdfslbm.demand.Workload;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * What a simulation knows of the load beyond the trace's opens.
 *
 * @param prices by path; a file without one has the first guess
 * @param fixed each node's load that belongs to no file, taken to be steady
 */
public record LoadModel(Map<String, OpenPrice> prices, List<Rate> fixed, DemandBasis basis) {
  public static final LoadModel GUESSED = new LoadModel(Map.of(), List.of(), DemandBasis.OPENS);

  /** Reads and bytes for each millisecond. */
  record Rate(String node, double reads, double bytes) {}

  /** Takes the workload of the whole input. */
  public static LoadModel of(Workload workload) {
    double millis = (double) workload.window().length().toMillis();
    Map<String, OpenPrice> prices = new HashMap<>();
    List<Rate> fixed = new ArrayList<>();
    for (FileDemand each : workload.files()) {
      if (each instanceof FileDemand.Opens opens) {
        prices.put(opens.file().path(), opens.price());
      } else if (each instanceof FixedLoad load) {
        fixed.add(
            new Rate(load.node(), load.reads() / millis, load.traffic().bytes().total() / millis));
      }
    }
    return new LoadModel(prices, fixed, workload.basis());
  }

  OpenPrice priceOf(HdfsFile file) {
    OpenPrice price = prices.get(file.path());
    return price != null ? price : ReaderKind.of(file, false);
  }

  Workload workload(Window window, Collection<FileDemand> files) {
    Series slots =
        fixed.isEmpty()
            ? Series.EMPTY
            : Series.of(
                LongStream.generate(window.slot()::toMillis).limit(window.slots()).toArray());
    Stream<FileDemand> steady =
        fixed.stream()
            .map(
                rate ->
                    FixedLoad.on(
                        rate.node,
                        new Traffic(
                            Series.EMPTY.plus(rate.reads, slots),
                            Series.EMPTY.plus(rate.bytes, slots))));
    return new Workload(window, Stream.concat(files.stream(), steady).toList(), 0, 0, basis);
  }

  /** In bytes for each millisecond, seeks included, by the node's position. */
  double[] fixedByNode(Nodes nodes, long seekBytes) {
    double[] rates = new double[nodes.all().size()];
    fixed.forEach(
        rate -> rates[nodes.positionOf(rate.node)] += rate.bytes + rate.reads * (double) seekBytes);
    return rates;
  }
}
