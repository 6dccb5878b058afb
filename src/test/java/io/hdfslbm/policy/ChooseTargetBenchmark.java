package io.hdfslbm.policy;

import io.hdfslbm.Units;
import io.hdfslbm.profile.LoadProfile;
import io.hdfslbm.profile.LoadProfile.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Our chooseTarget against stock HDFS's, with a full profile and 500 partitions written at once.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(2)
public class ChooseTargetBenchmark {
  @Param({"stock", "lbm"})
  public String policyName;

  /** Nodes and racks. */
  @Param({"15/3", "1000/4", "1000/50"})
  public String size;

  private BlockPlacementPolicy policy;
  private Topology topology;
  private final String[] files =
      IntStream.range(0, 500)
          .mapToObj(i -> "/warehouse/t7/_temporary/0/attempt_1/day=" + i + "/part-0")
          .toArray(String[]::new);
  private int next;

  @Setup
  public void buildTopology() throws Exception {
    int racks = Integer.parseInt(size.substring(size.indexOf('/') + 1));
    topology =
        new Topology(Integer.parseInt(size.substring(0, size.indexOf('/'))), i -> "/r" + i % racks);
    Random random = new Random(1);
    Map<String, Folder> folders = new HashMap<>();
    IntStream.range(0, LoadProfile.MAX_FOLDERS)
        .forEach(
            i ->
                folders.put(
                    "/warehouse/t" + i, new Folder(series(random, 1), new float[] {2, 1, 1})));
    Path file = Files.createTempFile("profile", ".json");
    file.toFile().deleteOnExit();
    policy =
        policyName.equals("stock")
            ? topology.stock()
            : topology.oursWith(file, i -> series(random, i % 5 == 0 ? 10 : 1), folders);
  }

  @Benchmark
  public Object newGroup() {
    next = (next + 1) % files.length;
    return Topology.place(policy, files[next], 9, topology.node(next % topology.storages.size()));
  }

  @Benchmark
  public Object reconstruction() {
    return Topology.mend(policy, topology.storages.subList(0, 8));
  }

  public static void main(String[] args) throws RunnerException {
    Map<String, Map<String, Double>> micros = new TreeMap<>();
    for (RunResult run :
        new Runner(
                new OptionsBuilder()
                    .include(ChooseTargetBenchmark.class.getName())
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run()) {
      String name = run.getPrimaryResult().getLabel() + ", " + run.getParams().getParam("size");
      micros
          .computeIfAbsent(name, key -> new HashMap<>())
          .put(run.getParams().getParam("policyName"), run.getPrimaryResult().getScore());
    }
    micros.forEach(
        (name, times) ->
            System.out.println(
                Units.format(
                    "%-26s stock %7.1f us   hdfs-lbm %7.1f us   ratio %.2f",
                    name,
                    times.get("stock"),
                    times.get("lbm"),
                    times.get("lbm") / times.get("stock"))));
  }

  private static float[] series(Random random, float scale) {
    float[] series = new float[LoadProfile.MAX_BUCKETS];
    IntStream.range(0, series.length).forEach(i -> series[i] = scale * random.nextFloat());
    return series;
  }
}
