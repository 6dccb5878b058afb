package io.hdfslbm.load;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.group;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.testing.Clusters;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReadCostTest {
  private static final ReadCost USUAL = ReadCost.from(Settings.defaults());
  private static final int[] NINE = IntStream.range(0, 9).toArray();

  private final List<NodeInfo> nodes = Clusters.nodes(12, 3);

  @Test
  void aFileUnderOneCellLoadsIndexZeroAlone() {
    assertMib(USUAL, MIB / 4, group(1, RS_6_3, MIB / 4, NINE), 1.25, 0, 0, 0);
  }

  @Test
  void aFileUnderAStripeLoadsItsBlocksByTrueLength() {
    assertMib(USUAL, 5 * MIB / 2, group(1, RS_6_3, 5 * MIB / 2, NINE), 2, 2, 1.5, 0, 0, 0);
  }

  @Test
  void fullStripesLoadEveryDataBlockAndNoParity() {
    assertMib(USUAL, 13 * MIB, group(1, RS_6_3, 13 * MIB, NINE), 4, 3, 3, 3, 3, 3, 0, 0, 0);
  }

  @Test
  void anOpenOfALongFileReadsOneSplitAndSeeksInOneGroup() {
    // A quarter of the opens fall in this group, and each reads 96 MiB from three blocks.
    assertMib(
        new ReadCost(96 * MIB, MIB, 0, false),
        4 * 384 * MIB,
        group(1, RS_3_2, 384 * MIB, NINE),
        8.25,
        8.25,
        8.25,
        0,
        0);
  }

  @Test
  void aSplitOfOneCellSeeksInOneBlock() {
    assertMib(
        new ReadCost(MIB, 2 * MIB, 0, false),
        30 * MIB,
        group(1, RS_3_2, 30 * MIB, NINE),
        1,
        1,
        1,
        0,
        0);
  }

  @Test
  void aDegradedReadGoesToKOfTheOtherBlocks() {
    // Each of the 3 data blocks keeps 80%, and sends 20% to 3 of the 4 others.
    assertMib(
        new ReadCost(128 * MIB, 0, 0.2, false),
        3 * MIB,
        group(1, RS_3_2, 3 * MIB, NINE),
        1.1,
        1.1,
        1.1,
        0.45,
        0.45);
  }

  @Test
  void aMissingBlockSendsAllItsDemandToTheRest() {
    assertMib(USUAL, 3 * MIB, group(1, RS_3_2, 3 * MIB, -1, 1, 2, 3, 4), 3.5, 3.5, 1.5, 1.5);
  }

  @Test
  void aBlockOnADeadNodeIsMissing() {
    nodes.set(0, Clusters.withState(nodes.get(0), NodeInfo.State.DEAD));

    assertMib(USUAL, 3 * MIB, group(1, RS_3_2, 3 * MIB, NINE), 0, 3.5, 3.5, 1.5, 1.5);
  }

  @Test
  void replicasShareAReadAndAreNeverDegraded() {
    assertMib(
        new ReadCost(128 * MIB, MIB, 0.5, false),
        8 * MIB,
        group(1, EcPolicy.REPLICATION, 8 * MIB, 0, 1, 2),
        3,
        3,
        3);
  }

  private void assertMib(ReadCost cost, long fileBytes, BlockGroup group, double... expected) {
    assertThat(
            Arrays.stream(
                    cost.spread(
                        cost.ofSplit(fileBytes, group, cost.bytesPerOpen()),
                        group,
                        Nodes.of(nodes)))
                .map(bytes -> bytes / MIB)
                .toArray())
        .containsExactly(expected, within(1e-9));
  }
}
