package io.hdfslbm.counters;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServedTest {
  @Test
  void aRestartLeavesAGapAndASilenceALongerInterval() {
    Served served =
        Served.of(
            List.of(
                sample("a", 30, 2),
                sample("a", 0, 5),
                sample("a", 10, 9),
                sample("a", 20, 1),
                sample("b", 0, 0),
                sample("b", 30, 7),
                sample("c", 10, 99)));

    assertThat(served.intervals())
        .extracting(Interval::node, Interval::millis, Interval::reads)
        .containsExactly(
            tuple("a", 10_000L, 4.0), tuple("a", 10_000L, 1.0), tuple("b", 30_000L, 7.0));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1048576,   17,      0,   1048576",
    "1, 1048576,   50,      0,   3145728",
    "1,       0,  130,      0,   8388608",
    "1,       0,  130, 131072,  16777216",
    "0,       0, 2000,      0,         0"
  })
  void packetsShowAbandonedReadsButNotReReplication(
      long reads, long finished, long packets, long packetBytes, double bytes) {
    Served served =
        Served.of(
            List.of(
                new Sample("a", 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, List.of()),
                new Sample(
                    "a", 1000, reads, finished, packets, 0, 0, packetBytes, 0, 0, 0, List.of())));

    assertThat(served.sum(Interval::bytes)).isEqualTo(bytes);
  }

  @Test
  void whatFollowsSomeMovesIsWithoutTheirCopies() {
    Served served =
        Served.of(
            List.of(
                sample("a", 0, 0),
                sample("a", 10, 10),
                sample("a", 40, 40),
                sample("b", 0, 0),
                sample("b", 10, 10)));

    assertThat(
            served
                .within(Instant.ofEpochSecond(12), Instant.ofEpochSecond(99), 0.25)
                .without(List.of(Interval.ofCopy("a", 11_000, 5 * MIB)))
                .intervals())
        .extracting(Interval::node, Interval::bytes)
        .containsExactly(tuple("a", 25.0 * MIB));
  }

  @Test
  void tellsAHotNodeFromASlowOne() {
    List<Interval> nodes =
        IntStream.range(0, 8)
            .mapToObj(
                i ->
                    new Interval(
                        "n" + i,
                        0,
                        60_000,
                        i == 0 ? 3000 : 1000,
                        0,
                        i == 0 ? 90_000 : i == 1 ? 20_000 : 2000))
            .toList();
    Activity activity = Activity.of(new Served(nodes), MIB);

    assertThat(activity.nodes())
        .filteredOn(Activity.Node::isHot)
        .extracting(Activity.Node::id)
        .containsExactly("n0");
    assertThat(activity.nodes().get(1).slowness()).isEqualTo(10);
    assertThat(activity.hottestOverMean()).isCloseTo(2.4, within(1e-9));
  }

  private static Sample sample(String node, long second, long reads) {
    return new Sample(
        node, 1000 * second, reads, reads * MIB, 17 * reads, reads, 0, 0, 0, 0, 0, List.of());
  }
}
