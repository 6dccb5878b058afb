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
  void everyShortGroupSpansAsManyRacksAsItCan(@ForAll long seed) {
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
    double[] weights = new double[policy.dataUnits()];
    Arrays.fill(weights, 1);

    int[] order = StripeOrder.of(rackOf, random.doubles(width).toArray(), weights);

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
    }
  }

  @Test
  void withTwoRacksAShortGroupSurvivesEitherForAsLongAsItCan() {
    int[] rackOf = {0, 0, 0, 0, 0, 1, 1, 1, 1};

    int[] order =
        StripeOrder.of(
            rackOf, new double[] {1, 1, 1, 1, 1, 9, 9, 9, 9}, new double[] {1, 1, 1, 1, 1, 1});

    assertThat(IntStream.of(0, 1, 2, 6, 7, 8).map(index -> rackOf[order[index]]).sum())
        .isEqualTo(3);
  }

  @Test
  void twoHotNodesInOneRackBothGetParity() {
    int[] order =
        StripeOrder.of(
            new int[] {0, 0, 0, 1, 1, 1, 2, 2, 2},
            new double[] {9, 8, 0, 1, 2, 3, 1, 2, 2},
            new double[] {1, 1, 1, 1, 1, 1});

    assertThat(Arrays.copyOfRange(order, 6, 9)).containsExactlyInAnyOrder(0, 1, 5);
  }
}
