package io.hdfslbm.evidence;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A window of 100 slots of one second, with no cost for seeks, so that loads are bytes. */
class TraceEvidenceTest {
  private static final long GROUP = Long.MIN_VALUE + 32;
  private static final Settings SETTINGS =
      Settings.defaults()
          .with(Keys.SLOT, "1s")
          .with(Keys.SEEK_COST, "0")
          .with(Keys.CLIENT_TRACE, "given");
  private static final Cluster CLUSTER =
      Cluster.of(
          "BP-ours",
          Nodes.of(Clusters.nodes(6, 1)),
          List.of(
              Clusters.file("/traced", Clusters.group(GROUP, XOR_2_1, 2 * MIB, 0, 1, 2)),
              Clusters.file("/untraced", Clusters.group(GROUP + 16, XOR_2_1, MIB, 3, 2)),
              Clusters.file("/replicated", Clusters.group(7, EcPolicy.REPLICATION, MIB, 4, 5))));

  @Test
  void aTraceReplacesTheOpensOnTheNodesThatItCoversAndNoOthers() {
    assertThat(
            mibByNode(
                SETTINGS,
                open(0, "/traced"),
                open(0, "/traced"),
                open(1, "/untraced"),
                served(0, "BP-ours", GROUP + 1, 1, 5)))
        .containsExactly(2L, 5L, 0L, 1L, 0L, 0L);
  }

  @Test
  void opensFromBeforeTheTraceBeganStillCount() {
    assertThat(
            mibByNode(
                SETTINGS,
                open(0, "/traced"),
                open(98, "/traced"),
                served(99, "BP-ours", GROUP + 1, 1, 5)))
        .containsExactly(2L, 6L, 0L, 0L, 0L, 0L);
  }

  @Test
  void eachNodesLogCoversItsOwnStretch() {
    assertThat(
            mibByNode(
                SETTINGS,
                served(0, "BP-ours", GROUP, 0, 5),
                open(0, "/traced"),
                open(99, "/traced"),
                served(99, "BP-ours", GROUP + 1, 1, 7)))
        .containsExactly(6L, 8L, 0L, 0L, 0L, 0L);
  }

  @Test
  void aBlocksReadsFollowItToItsNewNode() {
    assertThat(
            mibByNode(
                SETTINGS, served(0, "BP-ours", GROUP, 5, 2), served(1, "BP-ours", GROUP, 0, 3)))
        .containsExactly(5L, 0L, 0L, 0L, 0L, 0L);
  }

  @Test
  void replicasAndOtherNameservicesLoadTheNodeThatServedThem() {
    assertThat(
            mibByNode(
                SETTINGS,
                open(0, "/replicated"),
                open(0, "/replicated"),
                served(0, "BP-ours", 7, 5, 4),
                served(0, "BP-other", GROUP, 3, 2)))
        .containsExactly(0L, 0L, 0L, 2L, 1L, 4L);
  }

  @Test
  void traceLinesInAnAuditLogCountOnlyWhenATraceWasAskedFor() {
    assertThat(
            mibByNode(
                SETTINGS.with(Keys.CLIENT_TRACE, ""),
                open(0, "/traced"),
                served(0, "BP-ours", GROUP, 0, 5)))
        .containsExactly(1L, 1L, 0L, 0L, 0L, 0L);
  }

  @Test
  void theLatestReadsHaveTheTracedOnesOfTheirOwnSlots() {
    ReadHistory history = ReadHistory.ofWindow(SETTINGS);
    history.accept(served(10, "BP-ours", GROUP, 0, 1));
    history.accept(served(10, "BP-ours", GROUP + 1, 1, 1));
    history.accept(served(97, "BP-ours", GROUP, 0, 2));
    history.accept(served(99, "BP-ours", GROUP, 0, 3));

    assertThat(history.latest(3, 10).traffic().values())
        .singleElement()
        .matches(each -> each.bytes().total() == 5.0 * MIB && each.bytes().slot(0) == 0);
  }

  private static List<Long> mibByNode(Settings settings, AuditEvent... events) {
    ReadHistory history = ReadHistory.ofWindow(settings);
    history.accept(AuditEvent.other(0));
    List.of(events).forEach(history);
    history.accept(AuditEvent.other(99_000));
    return Planning.with(settings, Clock.systemUTC())
        .plan(CLUSTER, history.lastWindow())
        .nodes()
        .stream()
        .sorted(Comparator.comparing(load -> load.node().id()))
        .map(load -> Math.round(100 * load.before().mean()))
        .toList();
  }

  private static AuditEvent open(int second, String path) {
    return AuditEvent.of(1000L * second, AuditEvent.Kind.OPEN, "etl", path, "");
  }

  private static AuditEvent served(int second, String pool, long block, int node, int mib) {
    return AuditEvent.of(
        1000L * second,
        new BlockRead(new BlockRead.Replica(pool, block, Clusters.id(node), null), mib * MIB, 0));
  }
}
