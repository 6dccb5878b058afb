package io.hdfslbm.counters;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Twelve nodes that queue as real ones do, sampled each minute. The first is the one in question.
 */
class SpeedEstimateTest {
  private static final Duration WINDOW = Duration.ofHours(2);

  private final Random random = new Random(1);
  private final List<Interval> intervals = new ArrayList<>();
  private final List<Double> speeds = new ArrayList<>();
  private SpeedEstimate estimate = SpeedEstimate.EQUAL;
  private Set<String> reported = Set.of();
  private long now = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();

  @Test
  void findsASlowNodeByStepsAndNoOther() {
    pass(60, 1, () -> 0.2);
    pass(60, 0.25, () -> 0.2);

    assertThat(speeds.stream().distinct())
        .startsWith(1.0, 0.5, 0.25)
        .allMatch(speed -> speed >= 0.2);
    assertThat(estimate.slow()).containsOnlyKeys("0");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.6, 0.99})
  void aBusyNodeIsNotSlowEvenIfItsPeersSaySo(double load) {
    pass(5, 1, () -> load);
    reported = load > 0.5 ? Set.of("0") : Set.of();
    pass(300, 1, () -> load);

    assertThat(speeds).containsOnly(1.0);
  }

  @Test
  void aFewSlowMinutesChangeNothing() {
    pass(60, 1, () -> 0.2);
    pass(8, 0.25, () -> 0.2);
    pass(60, 1, () -> 0.2);

    assertThat(speeds).containsOnly(1.0);
  }

  @Test
  void theNameNodesReportLowersTheBar() {
    pass(60, 0.5, () -> 0.2);
    assertThat(speeds).containsOnly(1.0);

    reported = Set.of("0");
    pass(60, 0.5, () -> 0.2);
    assertThat(estimate.speedOf("0")).isBetween(0.3, 0.5);
  }

  @Test
  void aDrainedNodeIsNotRefilledUntilItRecovers() {
    DoubleSupplier itsShare = () -> 0.2 * estimate.speedOf("0");
    pass(24 * 60, 0.25, itsShare);
    assertThat(speeds).isSortedAccordingTo(Comparator.reverseOrder());

    pass(12 * 60, 1, itsShare);
    assertThat(estimate.slow()).isEmpty();
  }

  /** Such is a node behind a rate limit. */
  @Test
  void aNodeThatIsQuickUntilItIsFullIsTriedLessAndLessOften() {
    for (int minute = 0; minute < 3 * 24 * 60; minute++) {
      double load = 0.2 * estimate.speedOf("0");
      pass(1, load > 0.08 ? 0.1 : 1, () -> load);
    }

    List<Double> lastDay = speeds.subList(2 * 24 * 60, speeds.size());
    assertThat(
            IntStream.range(1, lastDay.size())
                .filter(i -> !lastDay.get(i).equals(lastDay.get(i - 1)))
                .count())
        .isLessThanOrEqualTo(2);
    assertThat(lastDay).allMatch(speed -> speed < 0.7);
  }

  @ParameterizedTest
  @CsvSource({"20,20", "0.05,1"})
  void aNodeWithLongerOrShorterReadsIsNotSlow(double mibPerRead, double timeFactor) {
    for (int minute = 0; minute < 5; minute++) {
      for (int node = 0; node < 12; node++) {
        double reads = node == 0 ? 20 : 600 + node;
        intervals.add(
            new Interval(
                "" + node,
                minute * 60_000L,
                (minute + 1) * 60_000L,
                reads,
                reads * MIB * (node == 0 ? mibPerRead : 1),
                reads * 10 * (node == 0 ? timeFactor : 1)));
      }
    }

    assertThat(SpeedEstimate.of(new Served(intervals), DiskTimings.NONE, Set.of()).slow())
        .isEmpty();
  }

  /** A load of 1 would keep a node of speed 1 always busy. The other nodes have about 0.2. */
  private void pass(int minutes, double speed, DoubleSupplier load) {
    for (int minute = 0; minute < minutes; minute++, now += 60_000) {
      for (int node = 0; node < 12; node++) {
        double own = node == 0 ? speed : 1;
        double busy =
            Math.min(
                0.99 * own, node == 0 ? load.getAsDouble() : 0.15 + 0.15 * random.nextDouble());
        double reads = busy * 3000;
        intervals.add(
            new Interval(
                "" + node,
                now,
                now + 60_000,
                reads,
                reads * MIB,
                reads * 20 / (own - busy) * (0.9 + 0.2 * random.nextDouble())));
      }
      intervals.removeIf(each -> each.endMillis() < now - 1_200_000);
      estimate =
          estimate.next(
              new Served(intervals),
              DiskTimings.NONE,
              reported,
              WINDOW,
              Instant.ofEpochMilli(now + 60_000));
      speeds.add(estimate.speedOf("0"));
    }
  }
}
