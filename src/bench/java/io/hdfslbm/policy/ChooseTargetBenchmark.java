package io.hdfslbm.policy;

import com.google.common.math.Quantiles;
import io.hdfslbm.Units;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;

/**
 * Our chooseTarget against stock HDFS's, with a full profile and 500 partitions written at once.
 *
 * <p>The two take short turns in one JVM. Stock HDFS's own time varies twofold from one JVM to the
 * next, which hid the difference under a harness that forks for each.
 */
public final class ChooseTargetBenchmark {
  private static final int TURNS = 100;
  private static final Duration TURN = Duration.ofMillis(25);
  private static final String[] FILES =
      IntStream.range(0, 500)
          .mapToObj(i -> "/warehouse/t7/_temporary/0/attempt_1/day=" + i + "/part-0")
          .toArray(String[]::new);

  private ChooseTargetBenchmark() {}

  public static void main(String[] args) throws Exception {
    compareOn(15, 3);
    compareOn(1000, 4);
    compareOn(1000, 50);
  }

  private static void compareOn(int nodes, int racks) throws Exception {
    Topology topology = new Topology(nodes, i -> "/r" + i % racks);
    Random random = new Random(1);
    Map<String, Folder> folders = new HashMap<>();
    for (int i = 0; i < LoadProfile.MAX_FOLDERS; i++) {
      folders.put("/warehouse/t" + i, new Folder(series(random, 1), new float[] {2, 1, 1}, 0));
    }
    Path file = Files.createTempFile("profile", ".json");
    file.toFile().deleteOnExit();
    BlockPlacementPolicy ours =
        topology.oursWith(file, i -> series(random, i % 5 == 0 ? 10 : 1), folders);
    String size = Units.format("%,d nodes in %d racks", nodes, racks);
    compare(
        "a new group, " + size,
        topology.stock(),
        ours,
        policy ->
            Topology.place(
                policy,
                FILES[random.nextInt(FILES.length)],
                9,
                topology.node(random.nextInt(nodes))));
    compare(
        "reconstruction, " + size,
        topology.stock(),
        ours,
        policy -> Topology.mend(policy, topology.storages.subList(0, 8)));
  }

  private static void compare(
      String name,
      BlockPlacementPolicy stock,
      BlockPlacementPolicy ours,
      Consumer<BlockPlacementPolicy> call) {
    double[] stockMicros = new double[TURNS];
    double[] ratios = new double[TURNS];
    // The first half warms up, and is overwritten.
    for (int turn = 0; turn < 2 * TURNS; turn++) {
      stockMicros[turn % TURNS] = microsFor(stock, call);
      ratios[turn % TURNS] = microsFor(ours, call) / stockMicros[turn % TURNS];
    }
    Map<Integer, Double> quartiles = Quantiles.quartiles().indexes(1, 2, 3).compute(ratios);
    System.out.println(
        Units.format(
            "%-40s stock %6.1f us, ours over stock %.2f (quartiles %.2f and %.2f)",
            name,
            Quantiles.median().compute(stockMicros),
            quartiles.get(2),
            quartiles.get(1),
            quartiles.get(3)));
  }

  private static double microsFor(
      BlockPlacementPolicy policy, Consumer<BlockPlacementPolicy> call) {
    long start = System.nanoTime();
    int calls = 0;
    for (; System.nanoTime() - start < TURN.toNanos(); calls++) {
      call.accept(policy);
    }
    return (double) (System.nanoTime() - start) / 1000 / calls;
  }

  private static float[] series(Random random, float scale) {
    float[] series = new float[LoadProfile.MAX_BUCKETS];
    IntStream.range(0, series.length).forEach(i -> series[i] = scale * random.nextFloat());
    return series;
  }
}
