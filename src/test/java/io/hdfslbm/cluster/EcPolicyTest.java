package io.hdfslbm.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.Units;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EcPolicyTest {
  @Property(tries = 300, seed = "1")
  void agreesWithHadoopOnEveryBuiltInPolicy(@ForAll long seed) {
    Random random = new Random(seed);
    long bytes =
        random.nextInt(40) * Units.MIB
            + List.of(0, 1, random.nextInt(1 << 20)).get(random.nextInt(3));

    for (ErasureCodingPolicy hadoops : SystemErasureCodingPolicies.getPolicies()) {
      EcPolicy ours = EcPolicy.named(hadoops.getName()).orElseThrow();
      assertThat(ours)
          .isEqualTo(
              new EcPolicy(
                  hadoops.getName(),
                  hadoops.getNumDataUnits(),
                  hadoops.getNumParityUnits(),
                  hadoops.getCellSize()));
      for (int index = 0; index < ours.width(); index++) {
        assertThat(ours.blockBytes(bytes, index))
            .isEqualTo(StripedBlockUtil.getInternalBlockLength(bytes, hadoops, index));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"RS", "RS-6-3", "RS-0-3-1024k", "RS-6-3-0k", "RS-14-4-1024k"})
  void knowsNoPolicyThatHdfsCouldNotHave(String name) {
    assertThat(EcPolicy.named(name)).isEmpty();
  }
}
