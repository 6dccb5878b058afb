package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.status.DaemonStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a daemon's rounds add up to. */
class SuccessiveRoundsTest extends FakeDaemons {
  @Test
  void followsTheHotSetAndThenComesToRest() throws IOException {
    set(Keys.ALGORITHM, "auto");
    set(Keys.COOL_DOWN, 0);
    TestDaemon daemon = new TestDaemon();
    for (int first : new int[] {0, 4}) {
      daemon.window = () -> steadyReadsFrom(first);
      runRounds(daemon, 3);
      assertThat(IntStream.range(first, first + 4).mapToObj(this::holder)).doesNotHaveDuplicates();
    }
    runRounds(daemon, 3);

    assertThat(daemon.tracker.totals().done()).isEqualTo(6);
    assertThat(cluster.copies).extracting(copy -> copy.move.group().id()).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({"false", "true"})
  void onSteadyReadsARoundGainsWhatItPredictedAlsoInADryRun(boolean dry) throws IOException {
    set(Keys.DRY_RUN, dry);
    TestDaemon daemon = new TestDaemon();
    daemon.window = () -> steadyReadsFrom(0);
    runRounds(daemon, 2);

    RoundSummary first = daemon.tracker.status().rounds().get(0);
    assertThat(first.predictedShare()).isCloseTo(0.75, within(0.01));
    assertThat(first.review().share()).isCloseTo(0.75, within(0.01));
  }

  @Test
  void keepsToTheDailyBudgetAndTheJournalsLength() throws IOException {
    set(Keys.MAX_BYTES_PER_DAY, MIB * 3 / 2);
    set(Keys.JOURNAL_ROUNDS, 2);
    TestDaemon daemon = new TestDaemon();
    runRounds(daemon, 7);

    assertThat(daemon.tracker.totals().bytes()).isEqualTo(MIB);
    assertThat(said).anyMatch(line -> line.contains("--max-bytes-per-day"));
    assertThat(journal().current()).extracting(RoundRecord::number).containsExactly(1L, 5L, 6L, 7L);
  }

  @Test
  void aHostListInAFileIsReadAgainForEachRound(@TempDir Path folder) throws IOException {
    Path list = Files.writeString(folder.resolve("hosts"), "dn00");
    set(Keys.EXCLUDE_FILE, list);
    TestDaemon daemon = new TestDaemon();
    runRounds(daemon, 1);
    assertThat(said).anyMatch(line -> line.contains("is excluded"));
    assertThat(cluster.copies).isEmpty();

    Files.writeString(list, "");
    runRounds(daemon, 1);
    assertThat(daemon.tracker.totals().done()).isEqualTo(3);
  }

  @Test
  void holdsBackWhileUnconfirmedMovesPileUpAndSettlesThemLater() throws IOException {
    set(Keys.MAX_UNCONFIRMED, 1);
    cluster.staleUntil = clock.instant().plusSeconds(600);
    cluster.dropsNewCopy = () -> false;
    TestDaemon daemon = new TestDaemon();

    DaemonStatus status = daemon.step();
    assertThat(status.hold().problem()).contains("went unconfirmed");
    assertThat(status.isHealthy()).isFalse();

    clock.advance(Duration.ofHours(1));
    assertThat(daemon.step().isHealthy()).isTrue();
    assertThat(said).contains("Settled 1 of 1 open move in round 1.");
    assertThat(journal().round(1).outcomes().done()).hasSize(1);
    assertThat(IntStream.range(0, 4).mapToObj(this::holder)).doesNotHaveDuplicates();
  }

  @Test
  void theLastRoundsAreShownWithoutOpeningTheOthersButOneThatIsOpen() throws IOException {
    cluster.staleUntil = Instant.MAX;
    runner().apply(plan(1), false);
    set(Keys.MAX_MOVES, 0);
    runRounds(new TestDaemon(), 40);
    calls.clear();

    assertThat(journal().last(3))
        .extracting(RoundRecord::number)
        .containsExactly(1L, 39L, 40L, 41L);
    assertThat(calls).filteredOn("open"::equals).hasSize(4);
  }

  @Test
  void theLastRoundWithMovesStaysInViewThroughManyQuietOnes() throws IOException {
    TestDaemon daemon = new TestDaemon();
    runRounds(daemon, 3 + DaemonStatus.ROUNDS);

    assertThat(daemon.step().rounds())
        .hasSize(1 + DaemonStatus.ROUNDS)
        .filteredOn(RoundSummary::hasMoved)
        .extracting(RoundSummary::number)
        .containsExactly(1L);
    assertThat(rounds().meter().lastRounds(2))
        .extracting(RoundRecord::number)
        .containsExactly(1L, 13L, 14L);
  }

  private void runRounds(TestDaemon daemon, int rounds) throws IOException {
    for (int round = 0; round < rounds; round++) {
      daemon.step();
      clock.advance(Duration.ofHours(1));
    }
  }

  /** Of four files, in the last half hour. */
  private Demand steadyReadsFrom(int first) {
    long[] reads = new long[30];
    Arrays.fill(reads, 50);
    return Demand.ofOpens(
        new Window(clock.instant().minusSeconds(1800), Duration.ofMinutes(1), reads.length),
        IntStream.range(first, first + 4)
            .mapToObj(i -> new FileReads("/f" + i, null, Series.of(reads), false, 0))
            .toList(),
        0);
  }
}
