package io.hdfslbm.evidence;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Workload;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Takes the reads that the user filters leave out off their files. They are needed to explain the
 * counters, and then stay as background, but no block moves for them.
 */
record OthersReads(Workload chosen, ReadCost cost) implements Evidence {
  /** Takes the workload of everyone's reads. */
  @Override
  public Workload refine(Workload all, Nodes nodes) {
    Map<String, Series> chosenOpens =
        chosen.files().stream()
            .collect(Collectors.toMap(file -> file.file().path(), FileLoad::activity));
    List<FileLoad> files = new ArrayList<>();
    Map<String, Sum> background = new HashMap<>();
    Map<String, Sum> counted = new HashMap<>();
    for (FileLoad file : all.files()) {
      Series own = chosenOpens.getOrDefault(file.file().path(), Series.EMPTY);
      if (!(file instanceof FileLoad.Opens opens)) {
        // The plugin names no users, so a file's reads are taken to be of those who opened it most.
        if (all.basis().source().isComplete()
            && 2 * own.total() < file.opens().map(FileLoad::reads).orElse(0.0)) {
          add(file, nodes, counted);
        } else {
          files.add(file);
        }
        continue;
      }
      if (own.size() > 0) {
        files.add(opens.with(own));
      }
      if (all.basis().fit() != null && own.total() < opens.reads()) {
        add(opens.with(opens.series().plus(-1, own)), nodes, background);
      }
    }
    Map<Queue, Traffic> known = new HashMap<>(all.background());
    counted.forEach(
        (node, sum) -> known.merge(new Queue(node, null), sum.traffic(), Traffic::plus));
    return new Workload(
            all.window(),
            files,
            known,
            all.exact(),
            chosen.goneFiles(),
            chosen.readsLeftOut(),
            all.basis(),
            all.cautions())
        .refined(files, Maps.transformValues(background, Sum::traffic), all.basis());
  }

  private void add(FileLoad others, Nodes nodes, Map<String, Sum> background) {
    for (int group = 0; group < others.file().groups().size(); group++) {
      List<FileLoad.BlockLoad> loads = others.loadsOn(group, nodes, cost);
      for (int block = 0; block < loads.size(); block++) {
        if (loads.get(block).cost() > 0) {
          background
              .computeIfAbsent(
                  others.file().groups().get(group).blocks().get(block).node(), node -> new Sum())
              .add(loads.get(block), cost.seekBytes());
        }
      }
    }
  }

  /** A load under one seek for each open is that share of a read. */
  private static final class Sum {
    private final SortedMap<Integer, double[]> bySlot = new TreeMap<>();

    void add(FileLoad.BlockLoad load, long seekBytes) {
      double reads = Math.min(1, load.cost() / (double) seekBytes);
      for (int i = 0; i < load.series().size(); i++) {
        if (load.series().reads(i) > 0) {
          double[] sum = bySlot.computeIfAbsent(load.series().slot(i), slot -> new double[2]);
          sum[0] += load.series().reads(i) * reads;
          sum[1] += load.series().reads(i) * (load.cost() - reads * (double) seekBytes);
        }
      }
    }

    Traffic traffic() {
      int[] slots = Ints.toArray(bySlot.keySet());
      return Traffic.untimed(
          new Series(slots, bySlot.values().stream().mapToDouble(sum -> sum[0]).toArray()),
          new Series(slots, bySlot.values().stream().mapToDouble(sum -> sum[1]).toArray()));
    }
  }
}
