package io.hdfslbm.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.testing.Clusters;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StripeOrderTest {
  @Property(tries = 2000, seed = "1")
  void everyShortGroupIsSpreadOverRacksAsWellAsItCanBe(@ForAll long seed) {
    Random random = new Random(seed);
    EcPolicy policy =
        List.of(
                Clusters.RS_6_3,
                Clusters.RS_3_2,
                Clusters.XOR_2_1,
                Clusters.policy("RS-10-4-1024k"))
            .get(random.nextInt(4));
    int width = policy.width();
    int racks = 1 + random.nextInt(width);
    int[] rackOf =
        IntStream.range(0, width)
            .map(node -> node < racks ? node : random.nextInt(racks))
            .toArray();

    int[] order =
        order(
            rackOf, random.doubles(width).toArray(), random.doubles(policy.dataUnits()).toArray());

    assertThat(order).containsExactlyInAnyOrder(IntStream.range(0, width).toArray());
    for (int cells = 1; cells <= policy.dataUnits(); cells++) {
      int data = cells;
      long spanned =
          IntStream.range(0, width)
              .filter(index -> index < data || index >= policy.dataUnits())
              .map(index -> rackOf[order[index]])
              .distinct()
              .count();
      assertThat(spanned).isEqualTo(Math.min(racks, cells + policy.parityUnits()));
      // If some choice of that many nodes survives the loss of any rack, this one does.
      int[] inRack = new int[racks];
      Arrays.stream(rackOf).forEach(rack -> inRack[rack]++);
      if (Arrays.stream(inRack).map(nodes -> Math.min(nodes, policy.parityUnits())).sum()
          >= cells + policy.parityUnits()) {
        Arrays.fill(inRack, 0);
        IntStream.range(0, width)
            .filter(index -> index < data || index >= policy.dataUnits())
            .forEach(index -> inRack[rackOf[order[index]]]++);
        assertThat(Arrays.stream(inRack).max().orElseThrow())
            .isLessThanOrEqualTo(policy.parityUnits());
      }
    }
  }

  @Test
  void withTwoRacksAShortGroupSurvivesEitherForAsLongAsItCan() {
    int[] rackOf = {0, 0, 0, 0, 0, 1, 1, 1, 1};

    int[] order =
        order(rackOf, new double[] {1, 1, 1, 1, 1, 9, 9, 9, 9}, new double[] {1, 1, 1, 1, 1, 1});

    assertThat(IntStream.of(0, 1, 2, 6, 7, 8).map(index -> rackOf[order[index]]).sum())
        .isEqualTo(3);
  }

  @Test
  void twoHotNodesInOneRackBothGetParity() {
    int[] order =
        order(
            new int[] {0, 0, 0, 1, 1, 1, 2, 2, 2},
            new double[] {9, 8, 0, 1, 2, 3, 1, 2, 2},
            new double[] {1, 1, 1, 1, 1, 1});

    assertThat(Arrays.copyOfRange(order, 6, 9)).containsExactlyInAnyOrder(0, 1, 5);
  }

  private static int[] order(int[] rackOf, double[] heat, double[] shares) {
    double[][] cost = new double[heat.length][heat.length];
    for (int node = 0; node < heat.length; node++) {
      for (int index = 0; index < shares.length; index++) {
        cost[node][index] = heat[node] * shares[index];
      }
    }
    String[] racks = Arrays.stream(rackOf).mapToObj(rack -> "/r" + rack).toArray(String[]::new);
    return new StripeOrder(racks, shares.length).cheapest(cost);
  }
}
