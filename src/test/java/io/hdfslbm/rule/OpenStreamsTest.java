package io.hdfslbm.rule;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.Clusters.group;
import static io.hdfslbm.testing.Clusters.id;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Settings;
import io.hdfslbm.testing.Clusters;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One rack of twelve nodes, and a file of three RS-3-2 groups that overlap. */
class OpenStreamsTest {
  private static final String YES = "allowed";
  private static final Instant LATER = Instant.parse("2026-01-08T00:00:00Z");

  private final List<NodeInfo> nodes = Clusters.nodes(12, 1);
  private final List<PastMove> past = new ArrayList<>();
  private final BlockGroup[] groups = {
    group(0, RS_3_2, 3 * MIB, 0, 1, 2, 3, 4),
    group(1, RS_3_2, 3 * MIB, 0, 5, 6, 7, 8),
    group(2, RS_3_2, 3 * MIB, 5, 6, 7, 8, 9)
  };

  @Test
  void aFormerSourceCountsInEveryGroupOfTheFile() {
    assertThat(judge(1, 5, 10)).isEqualTo(YES);
    moved(0, 0, 11);

    assertThat(judge(1, 5, 10)).contains("could miss 2 blocks", "--max-stream-age");
    assertThat(judge(2, 5, 10))
        .as("node 5 shares another group with node 0")
        .contains("could miss");
    assertThat(judge(2, 9, 10)).as("node 9 shares none").isEqualTo(YES);
  }

  @Test
  void aFormerSourceMayGiveUpItsOtherBlocks() {
    moved(0, 0, 11);

    assertThat(judge(1, 0, 10)).isEqualTo(YES);
  }

  @Test
  void aFormerSourceCountsWhereItHasSinceReceivedABlock() {
    moved(0, 0, 11);
    groups[2] = group(2, RS_3_2, 3 * MIB, 0, 6, 7, 8, 9);

    assertThat(judge(2, 9, 10)).contains("could miss 2 blocks");
  }

  @Test
  void goingBackMakesTheTargetAFormerSourceToo() {
    moved(0, 0, 9);
    assertThat(judge(0, 9, 0)).isEqualTo(YES);

    moved(0, 9, 5);
    assertThat(judge(0, 5, 0)).contains("could miss 2 blocks");
  }

  @Test
  void bothEndsCountIfItIsNotKnownWhichCopyStayed() {
    past.add(new PastMove(0, 1, id(1), id(9), false, LATER, false));

    assertThat(rules().formerHolders(file())).containsOnlyKeys(id(1), id(9));
    assertThat(judge(2, 5, 10)).contains("could miss 2 blocks");
  }

  @Test
  void aTargetCountsOnceTheBlockHasLeftItByOtherHands() {
    moved(0, 1, 9);
    assertThat(rules().formerHolders(file())).isEqualTo(Map.of(id(1), LATER));

    groups[0] = group(0, RS_3_2, 3 * MIB, 0, 10, 2, 3, 4);
    assertThat(rules().formerHolders(file())).containsOnlyKeys(id(1), id(9));
  }

  @Test
  void aFileThatEarlierMovesTookPastTheLimitGetsNoWorse() {
    moved(0, 0, 11);
    moved(2, 5, 10);

    assertThat(judge(1, 0, 10)).contains("could miss 2 blocks");
  }

  @Test
  void aBlockThatAnotherGroupHasLostCountsToo() {
    groups[1] = group(1, RS_3_2, 3 * MIB, 0, 5, 6, 7, -1);

    assertThat(judge(0, 0, 11)).contains("could miss 2 blocks");
    assertThat(judge(0, 1, 11)).isEqualTo(YES);
  }

  @ParameterizedTest
  @CsvSource({
    "DEAD,could miss",
    "STALE,could miss",
    "IN_MAINTENANCE,could miss",
    "DECOMMISSIONED,could miss",
    "DECOMMISSIONING,could miss",
    "IN_SERVICE,allowed"
  })
  void soDoesOneOnANodeThatMayNotAnswer(NodeInfo.State state, String verdict) {
    nodes.set(8, Clusters.withState(nodes.get(8), state));

    assertThat(judge(0, 0, 11)).contains(verdict);
  }

  @Test
  void withOneParityTheLossOfTheNewCopyMustBeSafeToo() {
    groups[0] = group(0, XOR_2_1, 2 * MIB, 0, 1, 2);
    groups[1] = group(1, XOR_2_1, 2 * MIB, 0, 3, 4);
    groups[2] = group(2, XOR_2_1, 2 * MIB, 0, 5, 6);
    moved(0, 0, 11);

    assertThat(judge(1, 0, 5)).contains("dropped the new copy on host5");
    assertThat(judge(1, 0, 7)).isEqualTo(YES);
  }

  private void moved(int group, int source, int target) {
    InternalBlock block = blockOn(group, source);
    past.add(new PastMove(group, block.index(), id(source), id(target), true, LATER, false));
    groups[group] = groups[group].withBlockOn(block, nodes.get(target));
  }

  private String judge(int group, int source, int target) {
    return rules()
        .judge(
            new Departure(file(), groups[group], blockOn(group, source), nodes.get(source))
                .to(nodes.get(target)))
        .reason();
  }

  private InternalBlock blockOn(int group, int node) {
    return groups[group].blocks().stream()
        .filter(block -> block.node().equals(id(node)))
        .findAny()
        .orElseThrow();
  }

  private HdfsFile file() {
    return Clusters.file("/f", groups);
  }

  private Rules rules() {
    return new Rules(
        Nodes.of(nodes),
        Limits.from(Settings.defaults()).with(HistoryLimits.of(Map.of(), past)),
        Cautions.NONE);
  }
}
