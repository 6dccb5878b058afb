package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.rule.Spread;
import io.hdfslbm.testing.Clusters;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Node i is in rack i mod 4. The first holder is the source. */
class RackGuardTest {
  private static final Topology TOPOLOGY = new Topology(24, i -> "/r" + i % 4);

  @Property(tries = 5000, seed = "1")
  void whateverIsHiddenNoMoveThatItAllowsBreaksTheRackRule(@ForAll long seed) {
    Random random = new Random(seed);
    EcPolicy policy =
        List.of(Clusters.RS_3_2, Clusters.RS_6_3, Clusters.policy("RS-10-4-1024k"))
            .get(random.nextInt(3));
    int blocks = policy.parityUnits() + 1 + random.nextInt(policy.dataUnits());
    List<DatanodeInfo> group =
        new ArrayList<>(
            random.ints(0, 24).distinct().limit(blocks + 1).mapToObj(TOPOLOGY::node).toList());
    DatanodeInfo target = group.remove(blocks);
    DatanodeInfo source = group.get(0);
    List<DatanodeInfo> hidden = group.subList(1 + random.nextInt(blocks - 1), blocks);
    List<DatanodeInfo> shown = group.subList(0, blocks - hidden.size());

    if (new RackGuard(shown, new HiddenNodes(hidden, Set.of(), policy.width()))
        .allows(source, target)) {
      assertThat(
              Spread.of(
                  group.stream().map(DatanodeInfo::getNetworkLocation).toList(),
                  policy.parityUnits(),
                  source.getNetworkLocation(),
                  target.getNetworkLocation()))
          .isEqualTo(Spread.Loss.NONE);
    }
  }

  @ParameterizedTest
  @CsvSource({
    // 2, 1 and 1 are seen, and the fifth may be beside the target.
    "0 4 1 2, 5, 9, false",
    "0 4 1 2, 5, 6, true",
    "0 4 1 2, 5, 8, true",
    "0 4 1 2, 5, 3, true",
    // All nine are seen, so none is on node 7.
    "0 4 1 5 9 2 6 10 3, 7, 11, true",
    // Three replicas.
    "0 1 5, 6, 3, true",
    "1 5 0, 6, 2, true",
    "0 1 5, 6, 2, false",
    // Nine are seen, but one of the first four may be a copy that awaits deletion.
    "0 4 8 12 1 5 2 6 10, 9, 13, false"
  })
  void refusesOnlyWhereAHiddenBlockCouldMatter(
      String holders, int hidden, int target, boolean allowed) {
    assertThat(
            allows(holders, new HiddenNodes(List.of(TOPOLOGY.node(hidden)), Set.of(), 9), target))
        .isEqualTo(allowed);
  }

  @Test
  void withNoAnswerFromTheNameNodeBlocksStayInTheirRacks() {
    HiddenNodes unknown = HiddenNodes.UNKNOWN;

    assertThat(allows("0 4 1 5 2", unknown, 8)).isTrue();
    assertThat(allows("0 4 1 5 2", unknown, 3)).isFalse();
    assertThat(allows("0 4 1 5 2", new HiddenNodes(List.of(), Set.of(), 9), 3)).isTrue();
  }

  private static boolean allows(String holders, HiddenNodes hidden, int target) {
    List<DatanodeInfo> nodes =
        Splitter.on(' ')
            .splitToStream(holders)
            .<DatanodeInfo>map(node -> TOPOLOGY.node(Integer.parseInt(node)))
            .toList();
    return new RackGuard(nodes, hidden).allows(nodes.get(0), TOPOLOGY.node(target));
  }
}
