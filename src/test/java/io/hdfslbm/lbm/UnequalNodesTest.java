package io.hdfslbm.lbm;

import static io.hdfslbm.testing.Clusters.RS_6_3;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.common.math.IntMath;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.Instance;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The oracle here is the objective itself, worked out afresh for every placement. */
class UnequalNodesTest {
  private static final double CLOSE = 1e-7;

  @Property(tries = 40, seed = "14")
  void eachMoveIsTheAllowedOneThatLowersTheObjectiveMost(@ForAll long seed) {
    Random random = new Random(seed);
    Instance instance = withSpeeds(Instance.mixed(random), node -> 0.2 + 2 * random.nextDouble());
    List<Instance.Block> blocks = instance.blocks();
    double[][] demand = instance.denseDemand();
    List<NodeInfo> nodes = instance.cluster().nodes().all();
    int[] start = instance.placement();
    int[] now = instance.placement();
    Iterator<PlannedMove> moves = instance.plan().plan().moves().iterator();
    for (int step = 0; step < 4; step++) {
      double before = objective(demand, now, nodes);
      double best = 0;
      for (int i = 0; i < now.length; i++) {
        for (int target = 0;
            target < nodes.size()
                && blocks.get(i).group().policy().isStriped()
                && start[i] == now[i];
            target++) {
          int[] next = now.clone();
          next[i] = target;
          double gain = before - objective(demand, next, nodes);
          if (gain > best
              && isApart(blocks, next, i)
              && instance.sparesOpenStreams(blocks, start, now, i, target)) {
            best = gain;
          }
        }
      }
      PlannedMove move = moves.hasNext() ? moves.next() : null;
      assertThat(move == null ? 0 : move.gain()).isCloseTo(best, within(CLOSE));
      if (move != null) {
        now[instance.blockOf(move)] = instance.cluster().nodes().positionOf(move.to());
        assertThat(before - objective(demand, now, nodes)).isCloseTo(best, within(CLOSE));
      }
    }
  }

  @Property(tries = 40, seed = "15")
  void noPlacementBeatsTheLowerBound(@ForAll long seed) {
    Random random = new Random(seed);
    Instance instance = withSpeeds(Instance.tiny(random), node -> 0.2 + 2 * random.nextDouble());
    double[][] demand =
        Arrays.stream(instance.denseDemand())
            .filter(block -> Arrays.stream(block).sum() > 0)
            .toArray(double[][]::new);
    List<NodeInfo> nodes = instance.cluster().nodes().all();
    int[] counts =
        IntStream.rangeClosed(0, demand.length)
            .map(power -> IntMath.pow(nodes.size(), power))
            .toArray();
    Assume.that(counts[demand.length] <= 20_000);

    double optimum =
        IntStream.range(0, counts[demand.length])
            .mapToDouble(
                code ->
                    objective(
                        demand,
                        IntStream.range(0, demand.length)
                            .map(i -> code / counts[i] % nodes.size())
                            .toArray(),
                        nodes))
            .min()
            .orElseThrow();

    assertThat(instance.plan().objective().lowerBound())
        .isPositive()
        .isLessThanOrEqualTo(optimum + CLOSE);
  }

  @Property(tries = 40, seed = "16")
  void anyEqualSpeedsGiveTheSameMoves(@ForAll long seed) {
    Instance instance = Instance.mixed(new Random(seed));

    assertThat(withSpeeds(instance, node -> 0.25).plan().plan().moves())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("gain")
        .isEqualTo(instance.plan().plan().moves());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbm"})
  void aHundredMovesEvenOutThreeSlowNodesAmongTwenty(String algorithm, @TempDir Path folder)
      throws IOException {
    Random random = new Random(2);
    AuditLines log = new AuditLines();
    HdfsFile[] files =
        IntStream.range(0, 150)
            .mapToObj(i -> Clusters.file("/f" + i, Clusters.randomGroups(i, 1, RS_6_3, 20, random)))
            .toArray(HdfsFile[]::new);
    IntStream.range(0, 20_000)
        .forEach(i -> log.at(i / 10.0).open("/f" + (int) (150 * Math.pow(random.nextDouble(), 2))));
    Cluster cluster = Clusters.cluster(Clusters.nodes(20, 1), files);
    SnapshotFile.write(
        folder.resolve("snapshot"),
        cluster.on(
            cluster
                .nodes()
                .with(
                    node ->
                        node.with(node.state(), node.id().compareTo("dn03") < 0 ? 1 / 3.0 : 1))));

    JsonNode nodes =
        Cli.run(
                "plan",
                "--snapshot",
                folder.resolve("snapshot"),
                "--audit-log",
                log.writeTo(folder.resolve("log")),
                "--max-moves",
                100,
                "--algorithm",
                algorithm,
                "--format",
                "json")
            .assertOk()
            .json()
            .get("nodes");

    ToDoubleFunction<String> busiest =
        mean ->
            Streams.stream(nodes)
                    .mapToDouble(node -> node.get(mean).asDouble() / node.get("speed").asDouble())
                    .max()
                    .orElseThrow()
                / (nodes.findValues(mean).stream().mapToDouble(JsonNode::asDouble).sum() / 18);
    assertThat(busiest.applyAsDouble("meanBefore")).isGreaterThan(2.5);
    assertThat(busiest.applyAsDouble("meanAfter")).isLessThan(1.15);
  }

  private static Instance withSpeeds(Instance instance, ToDoubleFunction<NodeInfo> speed) {
    return new Instance(
        instance
            .cluster()
            .on(
                instance
                    .cluster()
                    .nodes()
                    .with(node -> node.with(node.state(), speed.applyAsDouble(node)))),
        instance.demand(),
        instance.settings());
  }

  private static boolean isApart(List<Instance.Block> blocks, int[] placement, int block) {
    return IntStream.range(0, placement.length)
        .noneMatch(
            other ->
                other != block
                    && placement[other] == placement[block]
                    && blocks.get(other).group().id() == blocks.get(block).group().id());
  }

  private static double objective(double[][] demand, int[] placement, List<NodeInfo> nodes) {
    double sum = 0;
    for (int slot = 0; slot < demand[0].length; slot++) {
      double[] loads = new double[nodes.size()];
      for (int block = 0; block < demand.length; block++) {
        loads[placement[block]] += demand[block][slot];
      }
      for (int node = 0; node < loads.length; node++) {
        sum += loads[node] * loads[node] / nodes.get(node).speed();
      }
    }
    return sum / 2 / demand[0].length;
  }
}
