package io.hdfslbm.planner;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.Clusters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * On a large cluster {@code auto} weighs a block against only some nodes. The first node is hot,
 * and each other is warmer than the last.
 */
class ShortListTest {
  private static final int NODES = 400;
  private static final int HOT_FILES = 6;

  @Test
  void hotBlocksGoToTheCoolestNodes() {
    assertThat(targets(Settings.defaults()))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(1, HOT_FILES).mapToObj(Clusters::id).toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 301, 302})
  void theOnlyNodeThatTheRulesAllowIsFoundHoweverWarmItIs(int node) {
    assertThat(
            targets(
                Settings.defaults().with(Keys.INCLUDE, Clusters.id(0) + "," + Clusters.id(node))))
        .containsOnly(Clusters.id(node));
  }

  private static List<String> targets(Settings settings) {
    List<HdfsFile> files = new ArrayList<>();
    Map<String, long[]> reads = new HashMap<>();
    for (int file = 0; file < NODES - 1 + HOT_FILES; file++) {
      int node = Math.max(0, file - HOT_FILES + 1);
      long[] series = new long[12];
      Arrays.fill(series, node == 0 ? 1000 : node);
      files.add(
          Clusters.file(
              "/f" + file,
              Clusters.group(
                  file, Clusters.XOR_2_1, Clusters.MIB, node, node == NODES - 1 ? 1 : NODES - 1)));
      reads.put("/f" + file, series);
    }
    return new Instance(
            Cluster.of(null, Nodes.of(Clusters.nodes(NODES, 1)), files),
            Clusters.demand(reads),
            settings)
        .plan().plan().moves().stream()
            .filter(move -> move.from().equals(Clusters.id(0)))
            .map(PlannedMove::to)
            .toList();
  }
}
