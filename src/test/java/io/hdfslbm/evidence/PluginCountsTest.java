package io.hdfslbm.evidence;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Settings;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Served;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.SlotRange;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.plan.NodeLoad;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The log has the first 100 slots of 10 s. File /f is one XOR-2-1 stripe on nodes 0 to 2. */
class PluginCountsTest {
  private static final long GROUP = -16;
  private static final long END = 1_000_000;
  private static final Duration DAY = Duration.ofDays(1);

  private final HdfsFile file =
      Clusters.file("/f", Clusters.group(GROUP, XOR_2_1, 2 * MIB, 0, 1, 2));
  private final Cluster cluster =
      Clusters.withDisks(Clusters.cluster(Clusters.nodes(4, 1), file), 2, new Random(1));

  @Test
  void spreadsASlotEvenlyAndEndsAllCountsWithTheEarliestAnswer() {
    Demand demand =
        PluginCounts.of(
            log(),
            List.of(
                counts(0, 0, END + 25_000, END + 5_000, END + 25_000, GROUP, 200),
                counts(1, 500_000, END + 20_000, 0, 1, GROUP + 1, 0)),
            DAY,
            true);

    Series reads = Iterables.getOnlyElement(demand.traffic().values()).reads();
    assertThat(demand.window().slots()).isEqualTo(102);
    assertThat(List.of(reads.slot(0), reads.reads(0), reads.slot(1), reads.reads(1)))
        .containsExactly(100, 50.0, 101, 100.0);
    assertThat(demand.counted())
        .isEqualTo(Map.of("dn00", new SlotRange(0, 101), "dn01", new SlotRange(50, 101)));
  }

  @ParameterizedTest
  @CsvSource({"true,0,100", "false,900,10"})
  void theWindowBeginsBeforeTheLogOnlyIfEveryNodeIsCounted(boolean ofAll, long start, int slots) {
    Demand log =
        Demand.ofOpens(
            new Window(Instant.ofEpochSecond(900), Duration.ofSeconds(10), 10), List.of(), 0);

    Demand demand =
        PluginCounts.of(log, List.of(counts(0, 0, END, 0, END, GROUP, 100)), DAY, ofAll);

    assertThat(demand.window())
        .isEqualTo(new Window(Instant.ofEpochSecond(start), Duration.ofSeconds(10), slots));
    assertThat(demand.tracedReads()).isEqualTo(slots);
  }

  @ParameterizedTest
  @ValueSource(longs = {-86_400, 300, 900})
  void theWindowOfALogThatExplainsTheCountsStandsThoughItIsOldLateOrShort(long start) {
    Window window = new Window(Instant.ofEpochSecond(start), Duration.ofSeconds(10), 3);
    Demand log =
        Demand.ofOpens(
            window, List.of(new FileReads("/f", null, Series.of(10, 10, 10), false, 0)), 0);

    Demand demand =
        PluginCounts.of(log, List.of(counts(0, 0, END, 0, END, GROUP, 3000)), DAY, true);

    assertThat(demand.window()).isEqualTo(window);
    assertThat(demand.reads()).isEqualTo(30);
    assertThat(Planning.workloadOf(cluster, demand).cautions()).isEqualTo(Cautions.NONE);
  }

  @Test
  void aNodeWhosePluginHasJustStartedDoesNotLookIdle() {
    Demand demand =
        PluginCounts.of(
            log(),
            List.of(
                counts(0, 0, END, 0, END, GROUP, 1000),
                counts(1, 900_000, END, 900_000, END, GROUP + 1, 200)),
            DAY,
            false);

    Workload workload =
        Planning.workloadOf(
            cluster,
            demand,
            new CounterEvidence(Counters.NONE, List.of(), Clusters.context(Settings.defaults())));

    assertThat(
            Maps.transformValues(
                workload.backgroundByNode(), each -> Math.round(each.reads().total())))
        .isEqualTo(Map.of("dn01", 1800L, "dn02", 1500L, "dn03", 1500L));
  }

  @Test
  void theReadsOfAFileThatOnlyExcludedUsersOpenedCannotMove() {
    Demand ofOthers =
        new Demand(
            log().window(), List.of(), 0, Map.of(), log(5, 50).files(), Map.of(), Renames.NONE);

    Workload workload =
        Planning.workloadOf(
            cluster,
            PluginCounts.of(
                ofOthers,
                List.of(counts(0, 0, END, 0, END, GROUP, 50), idle(1), idle(2)),
                DAY,
                true));

    assertThat(workload.files()).isEmpty();
    assertThat(workload.backgroundByNode().get("dn00").reads().total()).isCloseTo(50, within(1e-6));
  }

  @Test
  void manyBlocksGetLongerSlotsAndNoReadIsLost() {
    List<BlockCounts.Row> rows =
        LongStream.range(0, PluginCounts.MOST_CELLS / 50)
            .mapToObj(
                i ->
                    new BlockCounts.Row(
                        "BP", i, "", ImmutableLongArray.of(0, 1, 1), ImmutableLongArray.of()))
            .toList();

    Demand demand =
        PluginCounts.of(
            log(0, 98, 99),
            List.of(new BlockCounts("dn00", 0, END, ImmutableLongArray.of(0, 1000), rows)),
            DAY,
            true);

    assertThat(demand.window()).isEqualTo(new Window(Instant.EPOCH, Duration.ofSeconds(20), 50));
    assertThat(demand.tracedReads()).isEqualTo(rows.size());
    assertThat(demand.files().get(0).series().from(49).total()).isEqualTo(2);
  }

  @Test
  void aNodeThatHasATraceIsNotCountedTwice() {
    Demand traced =
        new Demand(
            log().window(),
            List.of(),
            0,
            Map.of(
                new BlockRead.Replica("BP", GROUP, "dn00", null),
                Traffic.untimed(Series.of(7), Series.of(7))),
            List.of(),
            Map.of(),
            Renames.NONE);

    assertThat(
            PluginCounts.of(traced, List.of(counts(0, 0, END, 0, END, GROUP, 7)), DAY, true)
                .tracedReads())
        .isEqualTo(7);
  }

  @Test
  void aRemainderStaysOnItsDiskAndTakesThePlaceOfTheOpens() {
    String disk = Clusters.volume("dn00", 1);
    BlockCounts rest =
        new BlockCounts(
            "dn00",
            0,
            END,
            ImmutableLongArray.of(0, END),
            List.of(
                new BlockCounts.Row(
                    "", 0, disk, ImmutableLongArray.of(0, 100, 100), ImmutableLongArray.of())));

    Workload workload =
        Planning.workloadOf(
            cluster, PluginCounts.of(log(5, 50), List.of(rest, idle(1), idle(2)), DAY, true));

    assertThat(workload.files()).isEmpty();
    assertThat(workload.background()).containsOnlyKeys(new Queue("dn00", disk));
  }

  /** An open is taken to read the whole file, but reads 4 KiB of each block. */
  @Test
  void aRestartOfThePluginDoesNotShowAsLoad() {
    Cluster large =
        Clusters.cluster(
            Clusters.nodes(4, 1),
            Clusters.file("/f", Clusters.group(GROUP, XOR_2_1, 128 * MIB, 0, 1, 2)));
    Demand demand =
        PluginCounts.of(
            log(IntStream.range(0, 100).toArray()),
            List.of(
                counts(0, 0, END, 0, END, GROUP, 100),
                counts(1, END / 2, END, END / 2, END, GROUP + 1, 50),
                idle(2),
                idle(3)),
            DAY,
            true);

    List<NodeLoad> loads =
        Planning.with(Settings.defaults(), Clock.systemUTC()).plan(large, demand).nodes();

    assertThat(loads.get(0).before().mean())
        .isCloseTo(loads.get(1).before().mean(), withinPercentage(5));
  }

  @ParameterizedTest
  @CsvSource({
    "512, 10, 1, true",
    "512, 1000, 1, false",
    "512, 10, 0, true",
    "512, 1000, 0, false",
    "100, 1000, 1, true"
  })
  void theOpensSayMoreThanAFullListThatLacksMostOfTheCost(
      int listed, long unnamed, long missed, boolean used) {
    BiFunction<String, Long, BlockCounts.Row> row =
        (pool, reads) ->
            new BlockCounts.Row(
                pool,
                GROUP,
                "",
                ImmutableLongArray.of(0, reads, 1),
                ImmutableLongArray.of(missed * reads, 9000 * missed * reads));
    BlockCounts counts =
        new BlockCounts(
            "dn00",
            0,
            END,
            ImmutableLongArray.of(0, END),
            Lists.newArrayList(
                Iterables.concat(
                    Collections.nCopies(listed, row.apply("BP", 1L)),
                    List.of(row.apply("", unnamed)))));

    assertThat(
            PluginCounts.of(log(IntStream.range(0, 100).toArray()), List.of(counts), DAY, true)
                .counted()
                .containsKey("dn00"))
        .isEqualTo(used);
    assertThat(PluginCounts.of(log(), List.of(counts), DAY, true).counted())
        .as("with no opens")
        .containsKey("dn00");
  }

  @Test
  void inAQuickRoundTooANodeThatNothingShowsDoesNotLookIdle() {
    Demand counted =
        PluginCounts.of(
            log(), List.of(counts(0, 0, END, 0, END, GROUP, 1000), idle(1), idle(2)), DAY, true);
    ReadCost cost = ReadCost.from(Settings.defaults());

    Workload workload =
        Sources.NONE
            .withFresh(new Served(List.of()), Cautions.NONE, cost)
            .workloadOf(cluster, counted, cost);

    assertThat(workload.background()).containsKey(new Queue("dn03", null));
  }

  @Test
  void inAQuickRoundTooOurOwnCopyIsNoLoad() {
    Served fresh = new Served(List.of(new Interval("dn03", 0, END, 0, 64 * MIB, 0)));
    Sources sources =
        Sources.ofEarlier(
            EarlierEvidence.NONE,
            Counters.NONE,
            List.of(new Relocation(1, 0, "dn03", "dn02", 64 * MIB, END / 2)));

    assertThat(
            ((FreshCounters)
                    sources
                        .withFresh(fresh, Cautions.NONE, ReadCost.from(Settings.defaults()))
                        .evidence())
                .fresh()
                .sum(Interval::bytes))
        .isZero();
  }

  @ParameterizedTest
  @CsvSource({"BP, 500", "BP-other, 0"})
  void onlyReadsOfOurOwnPoolPassForThoseOfOurParity(String pool, double reads) {
    BlockCounts parity =
        new BlockCounts(
            "dn02",
            0,
            END,
            ImmutableLongArray.of(0, END / 2, END / 2, END),
            List.of(
                new BlockCounts.Row(
                    pool,
                    GROUP + 2,
                    "",
                    ImmutableLongArray.of(1, 500, 4096 * 500),
                    ImmutableLongArray.of())));
    Demand demand =
        PluginCounts.of(
            log(), List.of(counts(0, 0, END, 0, END, GROUP, 1000), idle(1), parity), DAY, true);
    BlockGroup group = file.groups().get(0);

    assertThat(
            Planning.workloadOf(Cluster.of("BP", cluster.nodes(), cluster.files()), demand)
                .files()
                .get(0)
                .trafficOf(group, group.copiesOf(2).get(0))
                .reads()
                .total())
        .isCloseTo(reads, within(0.01));
  }

  @Test
  void readsInALongOldSlotDoNotPassForThoseOfAStream() {
    long hour = 3_600_000;
    Window window = new Window(Instant.EPOCH, Duration.ofSeconds(10), 360);
    Demand log =
        Demand.ofOpens(
            window, List.of(new FileReads("/f", null, Series.of(0, 0, 0, 1), false, 0)), 0);

    Function<Long, Cautions> ofReadsUntil =
        time ->
            Planning.workloadOf(
                    cluster,
                    PluginCounts.of(
                        log,
                        List.of(counts(0, 0, hour, time - 256_000, time, GROUP, 90)),
                        DAY,
                        true))
                .cautions();

    assertThat(ofReadsUntil.apply(256_000L)).isEqualTo(Cautions.NONE);
    assertThat(ofReadsUntil.apply(1_024_000L)).isNotEqualTo(Cautions.NONE);
  }

  private static Demand log(int... slotsOfOpens) {
    SlotCounts opens = new SlotCounts();
    Arrays.stream(slotsOfOpens).forEach(slot -> opens.add(slot, 1));
    return Demand.ofOpens(
        new Window(Instant.EPOCH, Duration.ofSeconds(10), 100),
        slotsOfOpens.length == 0
            ? List.of()
            : List.of(new FileReads("/f", null, opens.from(0), false, 0)),
        0);
  }

  private static BlockCounts idle(int node) {
    return new BlockCounts(Clusters.id(node), 0, END, ImmutableLongArray.of(), List.of());
  }

  /** With one slot, and one block. */
  private static BlockCounts counts(
      int node, long from, long to, long start, long end, long block, long reads) {
    return new BlockCounts(
        Clusters.id(node),
        from,
        to,
        ImmutableLongArray.of(start, end),
        List.of(
            new BlockCounts.Row(
                "BP",
                block,
                "",
                ImmutableLongArray.of(0, reads, 4096 * reads),
                ImmutableLongArray.of())));
  }
}
