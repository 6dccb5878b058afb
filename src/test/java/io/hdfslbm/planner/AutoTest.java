package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.testing.Clusters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code auto} moves and what it leaves, beside {@code lbm} on the same input. */
class AutoTest {
  private final Random random = new Random(1);
  private final List<HdfsFile> files = new ArrayList<>();
  private final Map<String, long[]> reads = new HashMap<>();

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 30})
  void actsAtOnceOnAPlainHotSpotInHalfAMinuteHoweverItIsCut(int slots) {
    IntStream.range(0, 6).forEach(i -> addFile(0, atRandom(60, 0, slots, slots)));

    assertThat(plan("auto").plan().moves()).hasSize(5).allMatch(move -> move.from().equals("dn00"));
  }

  @Test
  void actsOnHalfAMinuteOfReadsAtTheEndOfAQuietLog() {
    IntStream.range(0, 6).forEach(i -> addFile(0, atRandom(60, 7170, 7200, 7200)));

    assertThat(plan("auto").plan().moves()).hasSize(5);
  }

  @Test
  void actsOnAHotSpotThatBeganLateOnABusyClusterAndIsStillThere() {
    IntStream.range(0, 10).forEach(node -> addFile(node, atRandom(7200, 0, 720, 720)));
    IntStream.range(0, 3).forEach(i -> addFile(0, atRandom(1000, 650, 720, 720)));

    assertThat(plan("auto").plan().moves())
        .hasSizeGreaterThanOrEqualTo(2)
        .allMatch(move -> move.from().equals("dn00"));
  }

  @Test
  void relievesAHotNodeWhoseBlocksAreEachTooSmallToMatter() {
    IntStream.range(0, 6000).forEach(i -> addFile(i < 1000 ? 0 : i % 10, atRandom(40, 0, 10, 10)));

    assertThat(plan("auto").plan().moves())
        .hasSize(20)
        .allMatch(move -> move.from().equals("dn00"));
  }

  @Test
  void makesNextToNoMovesOnUniformDemand() {
    IntStream.range(0, 200)
        .forEach(i -> addFile(i % 10, atRandom(20 + random.nextInt(9), 0, 120, 120)));

    assertThat(plan("lbm").plan().moves()).hasSize(20);
    assertThat(plan("auto").plan().moves()).isEmpty();
    assertThat(plan("auto").reason()).contains("too likely chance", "--algorithm lbm");
  }

  @Test
  void leavesOneBurstButPartsFilesThatKeepMeeting() {
    IntStream.range(3, 10).forEach(node -> addFile(node, atRandom(3000, 0, 60, 60)));
    long[] once = IntStream.range(0, 60).mapToLong(slot -> slot == 7 ? 200 : slot % 2).toArray();
    long[] often = IntStream.range(0, 60).mapToLong(slot -> slot % 10 == 7 ? 50 : 0).toArray();
    List.of(0, 0).forEach(node -> addFile(node, once));
    List.of(1, 1).forEach(node -> addFile(node, often));

    assertThat(plan("lbm").plan().moves()).extracting(PlannedMove::from).contains("dn00", "dn01");
    assertThat(plan("auto").plan().moves()).extracting(PlannedMove::from).containsExactly("dn01");
  }

  @Property(tries = 100, seed = "1")
  void itsGainsAreTheTrueFallOfTheObjective(@ForAll long seed) {
    Instance base = Instance.troubled(new Random(seed));

    Proposal proposal =
        new Instance(base.cluster(), base.demand(), base.settings().with(Keys.ALGORITHM, "auto"))
            .plan();

    assertThat(proposal.plan().moves()).allMatch(move -> move.gain() > 0);
    assertThat(proposal.plan().moves().stream().mapToDouble(PlannedMove::gain).sum())
        .isCloseTo(proposal.objective().before() - proposal.objective().after(), within(1e-7));
  }

  private long[] atRandom(int count, int from, int to, int slots) {
    long[] series = new long[slots];
    random.ints(count, from, to).forEach(slot -> series[slot]++);
    return series;
  }

  private void addFile(int node, long[] series) {
    String path = "/f" + files.size();
    files.add(
        Clusters.file(path, Clusters.group(files.size(), XOR_2_1, MIB, node, (node + 5) % 10)));
    reads.put(path, series);
  }

  private Proposal plan(String algorithm) {
    return new Instance(
            Cluster.of(null, Nodes.of(Clusters.nodes(10, 1)), files),
            Clusters.demand(reads),
            Settings.defaults().with(Keys.ALGORITHM, algorithm))
        .plan();
  }
}
