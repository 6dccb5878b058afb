package io.hdfslbm.evidence;

import com.google.common.collect.Iterables;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.OpenPrice;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.TracedFile;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Where a node's exact counts have a gap, as after a restart, the opens stand in. They must then
 * cost no more than they did wherever they were counted.
 */
final class GuessLimit {
  private GuessLimit() {}

  /** A file with no counted open goes by all the others. */
  static List<FileLoad> applyTo(Collection<FileLoad> files, Nodes nodes, ReadCost cost) {
    if (files.stream().noneMatch(file -> file instanceof TracedFile && file.restsOnOpens())) {
      return List.copyOf(files);
    }
    Map<String, Double> factors = new HashMap<>();
    double allCounted = 0;
    double allGuessed = 0;
    for (TracedFile file : Iterables.filter(files, TracedFile.class)) {
      double counted = file.tracedLoad(cost.seekBytes());
      double ofCountedOpens =
          loadOf(file.guess(), nodes, cost) - (loadOf(file, nodes, cost) - counted);
      allCounted += counted;
      allGuessed += ofCountedOpens;
      if (counted > 0 && ofCountedOpens > 1) {
        factors.put(file.file().path(), counted / ofCountedOpens);
      }
    }
    double usual = allCounted > 0 && allGuessed > 1 ? allCounted / allGuessed : 1;
    return files.stream()
        .map(
            file ->
                file instanceof TracedFile traced
                    ? scaled(traced, Math.min(1, factors.getOrDefault(file.file().path(), usual)))
                    : file)
        .toList();
  }

  private static FileLoad scaled(TracedFile file, double factor) {
    OpenPrice guess = file.guess().price();
    return file.pricedAt(
        (same, group, cost) ->
            Arrays.stream(guess.of(same, group, cost)).map(bytes -> factor * bytes).toArray());
  }

  private static double loadOf(FileLoad file, Nodes nodes, ReadCost cost) {
    return IntStream.range(0, file.file().groups().size())
        .boxed()
        .flatMap(group -> file.loadsOn(group, nodes, cost).stream())
        .mapToDouble(FileLoad.BlockLoad::total)
        .sum();
  }
}
