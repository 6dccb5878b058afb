package io.hdfslbm.counters;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Streams;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.Planning;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case gives one node's totals of reads, a minute apart unless it says otherwise. */
class CounterCheckTest {
  @ParameterizedTest
  @CsvSource({
    "a zero,            9000 9100    0 9300 9400,        100 200 100,     1",
    "two zeros,         9000 9100    0    0 9400,        100 300,         2",
    "a spike,           9000 9100 99999 9300 9400,       100 200 100,     1",
    "a first zero,         0 9100 9200 9300 9400,        100 100 100,     1",
    "a last spike,      9000 9100 9200 9300 9900,        100 100 100,     1",
    "a restart,         9000 9100   50  150  250,        100 100 100,     0",
    "a lasting rise,    9000 9100 9200 9900 10600,       100 100 700 700, 0",
    "a burst,           9000 9100 9900 10000 10100,      100 800 100 100, 0",
    "a leap for good,   9000 9100 99100 99200 99300,     100 100 100,     1",
    "repeats,           0 0 0 90 90 90 180 180 180 270 270, 90 90 90,     0",
    "idle and then busy, 0 0 0 90 180,                   0 0 90 90,       0"
  })
  void believesOnlyWhatHangsTogether(String name, String totals, String reads, int doubts) {
    CounterCheck check =
        CounterCheck.of(
            Lists.newArrayList(
                Iterables.concat(
                    samples("a", totals), samples("b", "0 100 200"), samples("c", "0 100 200"))));

    assertThat(check.served().intervals())
        .filteredOn(each -> each.node().equals("a"))
        .extracting(each -> (long) each.reads())
        .containsExactlyElementsOf(numbers(reads));
    List<String> warnings = new ArrayList<>();
    check.warnOfDoubts(Instant.EPOCH, node -> node, warnings::add);
    assertThat(warnings)
        .hasSize(Math.min(1, doubts))
        .allMatch(line -> line.contains("left out " + doubts + " sample"));
    assertThat(check.restarts().keySet()).hasSize(name.equals("a restart") ? 1 : 0);
  }

  @Test
  void totalsThatKeepFallingAreNoTotals() {
    CounterCheck check = CounterCheck.of(samples("a", "33 39 36 34 38 32 37"));

    assertThat(check.erratic()).containsExactly("a");
    assertThat(check.served().intervals()).isEmpty();
  }

  @Test
  void heartbeatsTellACachedPageFromAnIdleNode() {
    List<Sample> samples =
        Streams.mapWithIndex(
                Stream.of(1, 1, 1, 21, 41),
                (beats, i) -> new Sample("a", 20_000 * i, 5, 5, 5, 5, beats, 0, 0, 0, 0, List.of()))
            .toList();

    assertThat(Served.of(samples).intervals())
        .extracting(Interval::millis)
        .containsExactly(60_000L, 20_000L);
  }

  @ParameterizedTest
  @CsvSource({"untimed,0", "restarted,0", "most,0", "one,1"})
  void aNodeIsSlowOnlyOnTimesThatCanBeCompared(String kind, int slow) {
    List<Sample> samples = new ArrayList<>();
    for (int node = 0; node < 10; node++) {
      boolean takesLong = kind.equals("most") ? node > 1 : node < 1;
      for (int minute = 0; minute < 9; minute++) {
        long reads =
            (200L + node) * (kind.equals("restarted") && takesLong && minute == 0 ? 99 : minute);
        samples.add(
            new Sample(
                Clusters.id(node),
                60_000L * minute,
                reads,
                reads * MIB,
                0,
                takesLong ? 50 * reads : kind.equals("untimed") ? 0 : 4 * reads,
                0,
                0,
                0,
                0,
                0,
                List.of()));
      }
    }

    assertThat(Planning.measured(samples, Nodes.of(Clusters.nodes(10, 1))).found().slow())
        .hasSize(slow);
  }

  private static List<Sample> samples(String node, String totals) {
    return Streams.mapWithIndex(
            numbers(totals).stream(),
            (reads, i) ->
                new Sample(
                    node, 60_000 * i, reads, reads * MIB, 0, reads, 0, 0, 0, 0, 0, List.of()))
        .toList();
  }

  private static List<Long> numbers(String text) {
    return Splitter.on(' ').omitEmptyStrings().splitToStream(text).map(Long::valueOf).toList();
  }
}
