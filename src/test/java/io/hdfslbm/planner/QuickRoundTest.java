package io.hdfslbm.planner;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.FileLoad;
import io.hdfslbm.load.HeatWatch;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.load.Workload;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files on the first of ten nodes, and a little load on each of the others, in three slots of ten
 * seconds.
 */
class QuickRoundTest {
  @ParameterizedTest
  @CsvSource({
    "1,   10 10 10,  120, 3",
    "128, 10 10 10,  120, 0",
    "128, 10 10 10, 3600, 2",
    "1,   10 10 10,    5, 0",
    "1,    0  0 90,  120, 0",
    "1,   45 45  0,  120, 0",
    "1,    1  1  1, 3600, 0"
  })
  void movesOnlyForHeatThatStaysAndRepaysTheCopy(
      long blockMib, String reads, int heatSeconds, int moves) {
    Series series =
        Series.of(
            Splitter.on(' ')
                .omitEmptyStrings()
                .splitToStream(reads)
                .mapToLong(Long::parseLong)
                .toArray());
    List<FileLoad> files = new ArrayList<>();
    for (int i = 0; i < 13; i++) {
      int node = Math.max(0, i - 3);
      HdfsFile file =
          Clusters.file(
              "/f" + i,
              Clusters.group(
                  i, XOR_2_1, 2 * blockMib * MIB, node, (node + 1) % 10, (node + 2) % 10));
      // Each read takes a little of the first block.
      files.add(
          FileLoad.Opens.of(
              file,
              i < 4 ? series : Series.of(1, 1, 1),
              (any, group, cost) -> new double[] {2 * MIB, 0}));
    }
    Workload latest =
        Workload.ofOpens(new Window(Instant.EPOCH, Duration.ofSeconds(10), 3), files, 0, 0);

    assertThat(
            Planning.with(Settings.defaults(), Clock.systemUTC())
                .planner(Nodes.of(Clusters.nodes(10, 1)), latest)
                .quickMoves(Duration.ofSeconds(heatSeconds)))
        .hasSize(moves);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 600})
  void learnsHowLongHeatLasts(int seconds) {
    HeatWatch watch = new HeatWatch();
    for (int now = 0; now < 40 * seconds; now += 10) {
      HdfsFile file = Clusters.file("/f" + now / seconds, Clusters.group(1, XOR_2_1, MIB, 0, 1));
      watch.observe(
          Workload.ofOpens(
              new Window(Instant.ofEpochSecond(now), Duration.ofSeconds(10), 3),
              List.of(FileLoad.Opens.of(file, Series.of(10, 10, 10), ReaderKind.SPLIT)),
              0,
              0));
    }

    assertThat(watch.heatLasts())
        .isCloseTo(Duration.ofSeconds(seconds), Duration.ofSeconds(seconds / 4));
  }
}
