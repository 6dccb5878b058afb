package io.hdfslbm.simulate;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.demand.DemandBasis;
import io.hdfslbm.demand.FileDemand;
import io.hdfslbm.demand.OpenPrice;
import io.hdfslbm.demand.ReaderKind;
import io.hdfslbm.demand.SteadyLoad;
import io.hdfslbm.demand.Window;
import io.hdfslbm.demand.Workload;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What a simulation knows of the load beyond the trace's opens.
 *
 * @param prices by path; a file without one has the first guess
 * @param fixed each node's load that belongs to no file, taken to be steady
 */
public record LoadModel(Map<String, OpenPrice> prices, List<SteadyLoad> fixed, DemandBasis basis) {
  public static final LoadModel GUESSED = new LoadModel(Map.of(), List.of(), DemandBasis.OPENS);

  /** Takes the workload of the whole input. */
  public static LoadModel of(Workload workload) {
    Map<String, OpenPrice> prices = new HashMap<>();
    for (FileDemand each : workload.files()) {
      if (each instanceof FileDemand.Opens opens) {
        prices.put(opens.file().path(), opens.price());
      }
    }
    return new LoadModel(prices, SteadyLoad.of(workload), workload.basis());
  }

  OpenPrice priceOf(HdfsFile file) {
    OpenPrice price = prices.get(file.path());
    return price != null ? price : ReaderKind.of(file, false);
  }

  Workload workload(Window window, Collection<FileDemand> files, long readsLeftOut) {
    return new Workload(window, List.copyOf(files), 0, readsLeftOut, basis).plus(fixed);
  }

  /** In bytes for each millisecond, seeks included, by the node's position. */
  double[] fixedByNode(Nodes nodes, long seekBytes) {
    double[] rates = new double[nodes.all().size()];
    fixed.forEach(
        rate ->
            rates[nodes.positionOf(rate.node())] +=
                rate.bytes() + rate.reads() * (double) seekBytes);
    return rates;
  }
}
