package io.hdfslbm.rule;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_6_3;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.Clusters.group;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Strings;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.NodeInfo.State;
import io.hdfslbm.cluster.NodeInfo.Storage;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Node i is in rack i mod 3, so the usual group is 3/3/3, and node 9 shares a rack with node 0. */
class RulesTest {
  private static final String YES = "allowed";

  private List<NodeInfo> nodes = Clusters.nodes(18, 3);
  private BlockGroup group = group(1, RS_6_3, 6 * MIB, 0, 1, 2, 3, 4, 5, 6, 7, 8);
  private Settings settings = Settings.defaults();
  private String path = "/data/a";
  private long headroom;
  private final List<Move> earlier = new ArrayList<>();

  @Test
  void allowsAFreeNodeInTheSameRackButNoHolder() {
    assertThat(judge(0, 9)).isEqualTo(YES);
    assertThat(judge(0, 3)).contains("already holds a block");
  }

  @Test
  void refusesToTurnThreeThreeThreeIntoFourThreeTwo() {
    assertThat(judge(0, 10)).contains("rack /r1 would hold 4 blocks", "more than any does now");
  }

  @Test
  void refusesToLeaveARackUnlessForANewOne() {
    nodes = Clusters.nodes(16, 4);
    group = group(1, RS_6_3, 1, 0, 1, 2, 6);

    assertThat(judge(0, 5)).contains("one rack fewer");
    assertThat(judge(0, 3)).isEqualTo(YES);
    assertThat(judge(2, 5)).isEqualTo(YES);
  }

  @Test
  void refusesToMakeTheLossOfASecondRackFatal() {
    group = group(1, RS_6_3, 6 * MIB, 0, 3, 6, 9, 1, 4, 7, 2, 5);

    assertThat(judge(2, 10)).contains("rack /r1 would hold 4 blocks", "can lose only 3");
    assertThat(judge(0, 8)).isEqualTo(YES);
  }

  @Test
  void keepsUpgradeDomainsApartToo() {
    nodes.set(1, Clusters.withUpgradeDomain(nodes.get(1), "ud"));
    nodes.set(9, Clusters.withUpgradeDomain(nodes.get(9), "ud"));

    assertThat(judge(0, 9)).contains("upgrade domain ud would hold 2");
    assertThat(judge(0, 12)).isEqualTo(YES);
  }

  @ParameterizedTest
  @EnumSource(names = "IN_SERVICE", mode = EnumSource.Mode.EXCLUDE)
  void needsTheTargetAndEveryHolderInService(State state) {
    nodes.set(9, Clusters.withState(nodes.get(9), state));
    assertThat(judge(0, 9)).isEqualTo("the target host9:9866 is " + state);

    nodes.set(8, Clusters.withState(nodes.get(8), state));
    assertThat(judge(0, 12)).isEqualTo("the group is on host8:9866, which is " + state);
  }

  @Test
  void keepsTheStorageTypeAndNeedsRoomAfterEarlierMoves() {
    nodes.set(
        9,
        Clusters.withStorage(
            nodes.get(9), Map.of("SSD", new Storage(100 * MIB, 40 * MIB, 60 * MIB))));
    nodes.set(
        12,
        Clusters.withStorage(nodes.get(12), Map.of("DISK", new Storage(100 * MIB, 40 * MIB, MIB))));

    assertThat(judge(0, 9)).contains("no DISK storage");
    assertThat(judge(0, 12)).isEqualTo(YES);
    earlier.add(move(3, 12));
    assertThat(judge(0, 12)).contains("has room for 0 bytes");
  }

  @ParameterizedTest
  @CsvSource({
    "40,48,allowed",
    "40,50,above the mean",
    "40,70,above the mean",
    "32,40,allowed",
    "30,40,below the mean",
    "70,10,allowed"
  })
  void takesNeitherNodeFurtherOutsideTheBalancersBand(
      int sourcePercent, int targetPercent, String verdict) {
    nodes.set(
        0,
        Clusters.withStorage(
            nodes.get(0), Map.of("DISK", new Storage(100 * MIB, sourcePercent * MIB, 9 * MIB))));
    nodes.set(
        9,
        Clusters.withStorage(
            nodes.get(9), Map.of("DISK", new Storage(100 * MIB, targetPercent * MIB, 9 * MIB))));

    assertThat(judge(0, 9)).contains(verdict);
  }

  @Test
  void leavesAGroupWithAMissingOrDoubledIndex() {
    List<InternalBlock> doubled = new ArrayList<>(group.blocks());
    doubled.add(new InternalBlock(4, Clusters.id(13), "DISK", null));

    group = new BlockGroup(1, 6 * MIB, RS_6_3, BlockGroup.State.CLOSED, doubled, 0);
    assertThat(judge(0, 9)).contains("2 copies of an index");
    group = group(1, RS_6_3, 6 * MIB, 0, 1, 2, 3, 4, 5, 6, 7, -1);
    assertThat(judge(0, 9)).contains("missing or corrupt");
  }

  @ParameterizedTest
  @CsvSource({"OPEN,open for writing", "CORRUPT,corrupt", "COOLING_DOWN,cooling down"})
  void leavesAGroupThatIsNotAtRest(BlockGroup.State state, String reason) {
    group = new BlockGroup(1, group.bytes(), RS_6_3, state, group.blocks(), 0);

    assertThat(judge(0, 9)).contains(reason);
  }

  @Test
  void neverMovesAReplica() {
    group = group(1, EcPolicy.REPLICATION, MIB, 0, 1, 2);

    assertThat(judge(0, 9)).contains("replicated");
  }

  @Test
  void movesABlockOnceAndLeavesAReaderOneBlockToSpare() {
    take(0, 9);
    assertThat(judge(9, 12)).contains("already moved");
    take(1, 10);
    assertThat(judge(2, 11))
        .contains("could miss 3 blocks of one group, and RS-6-3-1024k allows 2");
  }

  @Test
  void movesOneBlockOfAGroupWithOneParity() {
    group = group(1, XOR_2_1, 2 * MIB, 0, 1, 2);

    take(0, 9);
    assertThat(judge(1, 10))
        .contains("could miss 2 blocks of one group, and XOR-2-1-1024k allows 1");
  }

  @Test
  void aTargetNeedsMoreThanItsHeadroomHoweverShortTheBlock() {
    headroom = 1152 * MIB;
    nodes.set(
        9,
        Clusters.withStorage(
            nodes.get(9), Map.of("DISK", new Storage(100 * headroom, 40 * headroom, headroom))));
    nodes.set(
        12,
        Clusters.withStorage(
            nodes.get(12),
            Map.of("DISK", new Storage(100 * headroom, 40 * headroom, headroom + 1))));

    assertThat(judge(0, 9)).contains("needs 1,207,959,553");
    assertThat(judge(0, 12)).isEqualTo(YES);
  }

  @ParameterizedTest
  @CsvSource({
    "18,auto,1,20",
    "100,auto,1,160",
    "100,auto,64,40",
    "100,auto,256,20",
    "100,50,256,50"
  })
  void theUsualBudgetGrowsWithTheNodesButNotInBytes(
      int nodeCount, String maxMoves, long blockMib, int allowed) {
    nodes = Clusters.nodes(nodeCount, 3);
    Rules rules =
        new Rules(
            Nodes.of(nodes), Limits.from(settings.with(Keys.MAX_MOVES, maxMoves)), Cautions.NONE);
    int moves = 0;
    for (; moves < 1000; moves++) {
      group = group(moves, RS_6_3, 6 * blockMib * MIB, 0, 1, 2, 3, 4, 5, 6, 7, 8);
      if (!rules.judge(move(0, 9)).isYes()) {
        break;
      }
      rules.record(move(0, 9));
    }

    assertThat(moves).isEqualTo(allowed);
  }

  @Test
  void keepsToTheBudgets() {
    take(0, 9);

    settings = Settings.defaults().with(Keys.MAX_MOVES, "1");
    assertThat(judge(1, 10)).contains("--max-moves");
    settings = Settings.defaults().with(Keys.MAX_BYTES, "2047k");
    assertThat(judge(1, 10)).contains("--max-bytes");
    settings = Settings.defaults().with(Keys.MAX_BYTES, "2m");
    assertThat(judge(1, 10)).isEqualTo(YES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"host9", "HOST9:9866", "192.0.2.9", "192.0.2.9:9866", "dn09", "other, host0"})
  void excludesANodeAsSourceOrTargetByAnyOfItsNames(String names) {
    settings = settings.with(Keys.EXCLUDE, names);

    assertThat(judge(0, 9)).contains("is excluded by --exclude");
    assertThat(judge(3, 12)).isEqualTo(YES);
  }

  @Test
  void movesOnlyBetweenTheNodesOfAnIncludeFile(@TempDir Path folder) throws IOException {
    settings =
        settings.with(
            Keys.INCLUDE_FILE,
            Files.writeString(
                    folder.resolve("hosts"), "\uFEFFhost0\r\n# host3\r\n\r\n host9 host1 # host12")
                .toString());

    assertThat(judge(0, 9)).isEqualTo(YES);
    assertThat(judge(0, 12)).contains("host12:9866 is not named by --include");
    assertThat(judge(3, 9)).contains("host3:9866 is not named by --include");
  }

  @ParameterizedTest
  @CsvSource({"'# nobody',names no DataNode", "host0;host9,line 1 has \"host0;host9\""})
  void refusesAHostListThatCannotMeanWhatItSays(String text, String complaint, @TempDir Path folder)
      throws IOException {
    settings =
        settings.with(
            Keys.INCLUDE_FILE, Files.writeString(folder.resolve("hosts"), text).toString());

    assertThatThrownBy(() -> Limits.from(settings))
        .isInstanceOf(LbmException.class)
        .hasMessageContaining(complaint);
  }

  @ParameterizedTest
  @CsvSource({
    "/data/a,/data,,true", "/database/a,/data,,false", "/data/a,/,/data/a,false",
        "/data/t1/tmp/a,,/data/*/tmp/,false",
    "/data/t1/x/tmp,,/data/*/tmp,true", "/data/.snapshot/s0/tmp/a,,/data/tmp,false",
        "/.reserved/.inodes/7,,/tmp,false", "/a(1),/a(?),,true"
  })
  void movesOnlyChosenPaths(String file, String include, String exclude, boolean allowed) {
    path = file;
    settings =
        settings
            .with(Keys.INCLUDE_PATH, Strings.nullToEmpty(include))
            .with(Keys.EXCLUDE_PATH, Strings.nullToEmpty(exclude));

    assertThat(judge(0, 9))
        .contains(
            allowed
                ? YES
                : "left out by " + (exclude == null ? Keys.INCLUDE_PATH : Keys.EXCLUDE_PATH));
  }

  private void take(int source, int target) {
    assertThat(judge(source, target)).isEqualTo(YES);
    Move move = move(source, target);
    earlier.add(move);
    group = group.withBlockOn(move.block(), move.target());
  }

  private String judge(int source, int target) {
    Rules rules = new Rules(new Nodes(nodes, headroom), Limits.from(settings), Cautions.NONE);
    earlier.forEach(rules::record);
    return rules.judge(move(source, target)).reason();
  }

  private Move move(int source, int target) {
    InternalBlock block =
        group.blocks().stream()
            .filter(each -> each.node().equals(Clusters.id(source)))
            .findAny()
            .orElseThrow();
    return new Departure(Clusters.file(path, group), group, block, nodes.get(source))
        .to(nodes.get(target));
  }
}
