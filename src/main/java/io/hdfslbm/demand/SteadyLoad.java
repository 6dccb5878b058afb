package io.hdfslbm.demand;

import java.util.List;
import java.util.stream.LongStream;

/** A node's {@link FixedLoad} as a steady rate, in reads and bytes for each millisecond. */
public record SteadyLoad(String node, double reads, double bytes) {
  public static List<SteadyLoad> of(Workload workload) {
    double millis = (double) workload.window().length().toMillis();
    return workload.files().stream()
        .filter(FixedLoad.class::isInstance)
        .map(FixedLoad.class::cast)
        .map(
            load ->
                new SteadyLoad(
                    load.node(), load.reads() / millis, load.traffic().bytes().total() / millis))
        .toList();
  }

  FileDemand over(Window window) {
    Series slots =
        Series.of(LongStream.generate(window.slot()::toMillis).limit(window.slots()).toArray());
    return FixedLoad.on(
        node, new Traffic(Series.EMPTY.plus(reads, slots), Series.EMPTY.plus(bytes, slots)));
  }
}
