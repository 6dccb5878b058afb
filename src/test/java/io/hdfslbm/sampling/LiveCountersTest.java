package io.hdfslbm.sampling;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.common.io.Resources;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeRounds;
import io.hdfslbm.testing.Planning;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveCountersTest extends FakeRounds {
  private final long[] reads = new long[8];
  private boolean reachable = true;
  private int sweeps;

  @Test
  void readsVersion1() throws IOException {
    state.replace(
        LiveCounters.NAME,
        out -> Resources.copy(getClass().getResource("/formats/counters-1.json"), out));

    assertThat(newProcess().known().samples())
        .containsExactly(
            new Sample("dn0", 1767261600000L, 306, 92793221, 2045, 451, 0, 0, 0, 0, 0, List.of()));
  }

  @Test
  void samplesNoMoreOftenThanTheDataNodesRefreshAlsoAcrossProcesses() {
    newProcess().save();
    clock.advance(Duration.ofSeconds(9));
    assertThat(newProcess().read().samples()).hasSize(8);
    clock.advance(Duration.ofSeconds(2));
    assertThat(newProcess().read().samples()).hasSize(16);
    assertThat(sweeps).isEqualTo(2);
  }

  @Test
  void keepsTwoWindowsOrElseTheLastFewSamples() {
    CounterSource daemon = newProcess();
    for (int hour = 0; hour < 20; hour++) {
      clock.advance(Duration.ofMinutes(30));
      daemon.read();
    }
    assertThat(daemon.read().samples()).hasSize(8 * 9);
    clock.advance(Duration.ofDays(1));
    assertThat(daemon.read().samples()).hasSize(8 * Periods.SAMPLES_OF_THE_QUEUES);
  }

  @Test
  void aLongWindowKeepsEveryMinuteOnlyOfTheLastHour() {
    set(Keys.WINDOW, "1d");
    CounterSource daemon = newProcess();
    for (int minute = 0; minute < 60 + 240; minute++) {
      clock.advance(Duration.ofMinutes(1));
      daemon.read();
    }

    assertThat(daemon.read().samples()).hasSizeBetween(8 * (60 + 240 / 12), 8 * (62 + 240 / 12));
  }

  @Test
  void saysOnceThatThePagesCannotBeReached() throws IOException {
    reachable = false;
    counters = newProcess();

    assertThat(runner().run(this::demand).proposal().workload().basis()).isEqualTo(LoadBasis.OPENS);
    clock.advance(Duration.ofMinutes(1));
    counters.read();
    assertThat(said).filteredOn(line -> line.contains("the audit log alone")).hasSize(1);
  }

  @Test
  void saysOnceThatTheNodesAreNotListedAndHidesNoBug() {
    CounterSource unlisted =
        new LiveCounters(
            () -> {
              throw new IOException("refused");
            },
            state,
            context());
    unlisted.read();
    unlisted.read();

    assertThat(said).singleElement().asString().contains("not sampled", "refused");
    CounterSource broken =
        new LiveCounters(
            () -> {
              throw new IllegalStateException();
            },
            state,
            context());
    assertThatThrownBy(broken::read).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void anAppliedPlanIsMeasuredAtOnceByStatusAndForGoodByTheNextRound() throws IOException {
    serve(400, 0, 0, 0);
    counters = newProcess();
    runner().apply(plan(3), false);
    assertThat(rounds().meter().lastRounds(1).get(0).measured()).isNull();

    serve(100, 0, 100, 100, 100);
    counters = newProcess();
    MeasuredGain gain = rounds().meter().lastRounds(1).get(0).measured();
    assertThat(gain.before().hottestOverMean()).isCloseTo(8, within(0.01));
    assertThat(gain.after().hottestOverMean()).isCloseTo(2, within(0.02));
    assertThat(gain.before().millisPerRead()).isEqualTo(3);
    assertThat(journal().round(1).measured()).isNull();

    runner().apply(plan(0), false);
    assertThat(journal().round(1).measured()).isEqualTo(gain);
  }

  @Test
  void justAfterARoundAHotSpotIsStillKnownAndTheMovedBlocksHaveTakenTheirLoad() throws IOException {
    Demand demand =
        Demand.ofOpens(
            new Window(clock.instant(), Duration.ofMinutes(1), 11),
            IntStream.range(0, 4)
                .mapToObj(
                    i ->
                        new FileReads(
                            "/f" + i,
                            null,
                            Series.of(10, 10, 10, 10, 10, 10, 10, 10, 10, 10),
                            false,
                            0))
                .toList(),
            0);
    counters = newProcess();
    counters.read();
    serve(400, 0, 0, 0, 0, 0, 0, 800);
    runner().apply(plan(2), false);
    clock.advance(Duration.ofSeconds(15));

    Map<String, Double> loads =
        Planning.planOf(rounds().survey().lookUp(demand), settings).nodes().stream()
            .collect(Collectors.toMap(load -> load.node().id(), load -> load.before().mean()));

    assertThat(loads.get("dn00") / loads.get("dn02")).isCloseTo(2, within(0.1));
    assertThat(loads.get("dn07") / loads.get("dn02")).isCloseTo(8, within(1.0));
  }

  @Test
  void statusAsksNoDataNodeIfNoRoundCouldSaveASample() throws IOException {
    runner().apply(plan(1), false);
    counters = newProcess();

    assertThat(rounds().meter().lastRounds(1).get(0).measured()).isNull();
    assertThat(sweeps).isZero();
  }

  private void serve(long... more) {
    IntStream.range(0, more.length).forEach(node -> reads[node] += more[node]);
    clock.advance(Duration.ofMinutes(10));
  }

  private CounterSource newProcess() {
    return new LiveCounters(
        () -> {
          sweeps++;
          return reachable
              ? new JmxSampler.Sweep(
                  IntStream.range(0, 8)
                      .mapToObj(
                          node ->
                              new Sample(
                                  Clusters.id(node),
                                  clock.millis(),
                                  reads[node],
                                  reads[node] * MIB,
                                  0,
                                  3 * reads[node],
                                  0,
                                  0,
                                  0,
                                  0,
                                  0,
                                  List.of()))
                      .toList(),
                  List.of())
              : new JmxSampler.Sweep(List.of(), List.of("host0: refused"));
        },
        state,
        context());
  }
}
