package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.hdfslbm.Reason;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.plan.Plan;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.report.StatusReport;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeTraffic;
import io.hdfslbm.testing.FakeTraffic.Habit;
import io.hdfslbm.verdict.VerdictLines;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A daemon with its default periods, under readers whose every read is counted. */
class MeasuredRoundsTest extends FakeDaemons {

  private final FakeTraffic traffic = new FakeTraffic(cluster, clock, new Random(1));

  /** Four files that are read five times a second keep a disk 90% busy. */
  @BeforeEach
  void slowTheDisks() {
    traffic.missMillis = node -> 45;
  }

  @Test
  void waitsForCountersMovesAndSaysThatItHelpedWhateverFollows() throws IOException {
    set(Keys.WINDOW, "10s");
    read(Habit.OPENS, 0, 4, 0, 200);
    TestDaemon daemon = start();
    run(daemon, 120);

    RoundSummary first = daemon.tracker.status().rounds().get(0);
    assertThat(first.verdict()).isEqualTo(Verdict.HELPED);
    assertThat(journal().round(1).verdict()).isEqualTo(Verdict.HELPED);

    set(Keys.QUICK_ROUNDS, false);
    read(Habit.STAYS_OPEN, 4, 8, 200, 9999);
    clock.advance(Duration.ofMinutes(10));
    assertThat(rounds().meter().lastRounds(1).get(0).measured()).isEqualTo(first.measured());
  }

  @Test
  void statusShowsTheCountersButGivesNoVerdictWithoutTheLogsAndWritesNothing() throws IOException {
    read(Habit.OPENS, 0, 4, 0, 9999);
    start().step();
    clock.advance(Duration.ofMinutes(1));
    state.onWrite = (name, bytes) -> fail("it wrote " + name);

    MeasuredGain shown = rounds().meter().lastRounds(1).get(0).measured();
    assertThat(shown.after().millisPerRead()).isLessThan(shown.before().millisPerRead() / 2);
    assertThat(shown.verdict()).isEqualTo(Verdict.UNKNOWN);
    assertThat(shown.reason()).contains("audit log");
    assertThat(journal().round(1).measured()).isNull();
  }

  @Test
  void figuresInTheJournalStandAlsoWhenALaterRoundCouldShareThem() throws IOException {
    read(Habit.OPENS, 0, 4, 0, 9999);
    start();
    counters.read();
    clock.advance(Duration.ofMinutes(1));
    runner().apply(plan(1), false);
    MeasuredGain.Level level = new MeasuredGain.Level(1, 2, 3, 4);
    MeasuredGain journalled = new MeasuredGain(level, level, Verdict.UNKNOWN, "", null);
    try (StateStore.Lease lock = state.lock()) {
      journal().rewrite(journal().round(1).with(journalled), lock);
    }
    runner().apply(plan(2), false);

    run(start(), 300);

    assertThat(journal().round(1).measured()).isEqualTo(journalled);
  }

  @Test
  void aFileThatTheLogsShowRenamedByTheTimeOfItsMoveStays() throws IOException {
    TestDaemon daemon = new TestDaemon();
    Renames.Note note = new Renames.Note(List.of("/old"), 1, Renames.Use.READ, 1);
    before(
        "openCopier",
        () ->
            daemon.renames =
                new Renames(Map.of(Renames.Kind.FOLDER, Map.of("/", note)), 1, Duration.ofDays(1)));

    daemon.step();

    assertThat(journal().round(1).outcomes().all())
        .isNotEmpty()
        .allMatch(move -> move.reason().contains("was renamed"));
  }

  @Test
  void aRoundThatHurtHaltsEveryDaemonAndRunUntilItIsResumed() throws IOException {
    TestDaemon daemon = afterABrokenPromise();

    DaemonStatus status = daemon.tracker.status();
    assertThat(status.rounds().get(0).verdict()).isEqualTo(Verdict.HURT);
    assertThat(status.isHealthy()).isFalse();
    assertThat(status.hold().problem()).contains("Round 1 hurt", "decode").doesNotContain("/f");
    assertThat(said).anyMatch(line -> line.contains("The files to reopen include /f"));
    assertThat(VerdictLines.filesToReopen(journal().last(10))).hasSize(cluster.copies.size());
    int moves = cluster.copies.size();
    read(Habit.OPENS, 4, 8, 0, 99_999);
    run(daemon, 4000);
    assertThat(start().step().isHealthy()).isFalse();
    assertHeldBack(Reason.HALTED, () -> runner().run(this::demand));
    assertThat(cluster.copies).hasSize(moves);

    state.pause = null;
    assertThat(daemon.step().isHealthy()).isTrue();
    assertThat(cluster.copies).hasSizeGreaterThan(moves);
  }

  @Test
  void decodingThatEndsWithinThePromisedTimeIsNoHarmEvenToAProcessThatWasNotTold()
      throws IOException {
    set(Keys.CLIENTS_REFRESH, "5m");
    set(Keys.MIN_WAIT, "0s");
    set(Keys.MAX_MOVES, 0);
    set(Keys.QUICK_ROUNDS, false);
    TestDaemon daemon = afterABrokenPromise();
    set(Keys.CLIENTS_REFRESH, "");

    assertThat(rounds().meter().lastRounds(1).get(0).verdict()).isEqualTo(Verdict.UNKNOWN);
    run(daemon, 600);
    assertThat(journal().round(1).verdict()).isIn(Verdict.HELPED, Verdict.NO_CHANGE);
    assertThat(state.pause).isNull();
  }

  @Test
  void aNewRoundDoesNotInheritTheVerdictOfADeletedOne() throws IOException {
    read(Habit.OPENS, 0, 4, 0, 9999);
    run(start(), 120);
    assertThat(journal().round(1).verdict()).isEqualTo(Verdict.HELPED);
    state.delete("journal/00000001.jsonl");
    state.letLeaseLapse();

    runner()
        .apply(
            new Plan(null, List.of(new PlannedMove("/f7", 0, 7, 0, "dn00", null, "dn07", MIB, 1))),
            false);

    assertThat(journal().round(1).verdict()).isEqualTo(Verdict.UNKNOWN);
  }

  @Test
  void aVanishedJournalHaltsAStandby() throws IOException {
    TestDaemon active = new TestDaemon();
    TestDaemon standby = new TestDaemon();
    active.step();
    standby.step();
    state.wipe();

    DaemonStatus status = standby.step();

    assertThat(status.isHealthy()).isFalse();
    assertThat(status.hold().problem()).contains("has vanished after round 1");
    assertThat(journal().current()).isEmpty();
    assertThat(active.step().isHealthy()).isFalse();
    state.pause = null;
    assertThat(standby.step().role()).isEqualTo(Role.ACTIVE);
  }

  @Test
  void aQuickRoundRelievesARealHotSpotWithinNinetySecondsAndGetsItsVerdict() throws IOException {
    read(Habit.OPENS, 0, 4, 300, 9999);
    TestDaemon daemon = idle();

    run(daemon, 90);
    assertThat(IntStream.range(0, 4).mapToObj(this::holder)).doesNotHaveDuplicates();
    run(daemon, 90);
    assertThat(daemon.tracker.status().rounds())
        .filteredOn(RoundSummary::quick)
        .extracting(RoundSummary::verdict)
        .containsExactly(Verdict.HELPED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void opensThatReadNothingMoveNothingEvenFromANodeThatIsHot(boolean hot) throws IOException {
    set(Keys.ALGORITHM, "auto");
    read(Habit.ONLY_LOOKS, 0, 4, 300, 9999);
    if (hot) {
      cluster.moveByRival(6, 0, "dn05");
      read(Habit.STAYS_OPEN, 6, 7, 0, 9999);
    }
    TestDaemon daemon = idle();
    int sweeps = traffic.sweeps;

    run(daemon, 600);

    assertThat(cluster.copies).isEmpty();
    assertThat(traffic.sweeps - sweeps)
        .as("the suspects were sampled, but not all the time")
        .isBetween(15, 45);
  }

  @Test
  void heatThatAlternatesBetweenTwoSetsSettles() throws IOException {
    set(Keys.COOL_DOWN, 0);
    set(Keys.MAX_STREAM_AGE, 0);
    for (int file = 0; file < 8; file++) {
      int set = file / 4;
      int rate = 3 + 3 * (file % 4);
      traffic.add(
          "/f" + file, Habit.OPENS, false, at -> at >= 300 && at / 90 % 2 == set ? rate : 0);
    }
    TestDaemon daemon = idle();
    run(daemon, 600);
    // Another mover gathers them again, as a wrong guess at the load would seem to.
    cluster.copies.forEach(copy -> cluster.moveByRival(copy.move.group().id(), 0, "dn07"));

    run(daemon, 900);

    assertThat(cluster.copies)
        .isNotEmpty()
        .extracting(copy -> copy.move.group().id())
        .doesNotHaveDuplicates();
  }

  @Test
  void aQuickRoundDoesNotFollowOnTheHeelsOfARegularOne() throws IOException {
    set(Keys.MAX_MOVES, 1);
    read(Habit.OPENS, 0, 4, 0, 9999);
    TestDaemon daemon = start();

    run(daemon, 300);

    List<RoundRecord> rounds = journal().recent();
    assertThat(rounds).extracting(round -> round.intent().quick()).containsExactly(false, true);
    assertThat(rounds.get(1).start()).isAfterOrEqualTo(rounds.get(0).lastHeardOf().plusSeconds(70));
  }

  @Test
  void oneEpisodeOfHeatIsOneRoundHoweverManyBlocksItTakes() throws IOException {
    set(Keys.ALGORITHM, "auto");
    for (int file = 0; file < 60; file++) {
      cluster.add(Clusters.file("/warm" + file, Clusters.group(100 + file, XOR_2_1, 1000, 0, 1)));
      traffic.add("/warm" + file, Habit.OPENS, false, at -> at >= 300 ? 0.36 : 0);
    }
    TestDaemon daemon = idle();

    run(daemon, 1800);

    assertThat(journal().summaries())
        .filteredOn(RoundSummary::hasMoved)
        .singleElement()
        .satisfies(
            round -> {
              assertThat(round.verdict()).isEqualTo(Verdict.HELPED);
              assertThat(round.waited().orElseThrow().withMillis())
                  .isLessThan(round.waited().orElseThrow().withoutMillis() / 10);
            });
  }

  @ParameterizedTest
  @CsvSource({"1, 0.2, no reader waits", "8, 20, wait nearly as long"})
  void halfAnHourOfLightOrEvenlyHeavyReadsMovesNothingAndTheStatusSaysWhy(
      int busyNodes, double rate, String why) throws IOException {
    set(Keys.ALGORITHM, "auto");
    set(Keys.INTERVAL, "10m");
    for (int file = 0; file < 8 * busyNodes; file++) {
      cluster.add(
          Clusters.file(
              "/read" + file,
              Clusters.group(100 + file, XOR_2_1, 1000, file / 8, (file / 8 + 1) % 8)));
      traffic.add("/read" + file, Habit.OPENS, false, at -> busyNodes == 1 ? rate : rate / 8);
    }
    TestDaemon daemon = start();

    run(daemon, 1800);

    StringWriter status = new StringWriter();
    StatusReport.of(daemon.tracker.status(), clock.instant()).printText(new PrintWriter(status));
    assertThat(cluster.copies).isEmpty();
    assertThat(status.toString()).containsIgnoringCase(why);
  }

  @Test
  void holdsBackThroughARollingRestart() throws IOException {
    read(Habit.OPENS, 0, 4, 300, 9999);
    for (int node = 2; node < 8; node++) {
      cluster.moveByRival(node, 0, Clusters.id(node < 4 ? 0 : node));
    }
    read(Habit.OPENS, 4, 8, 0, 300);
    TestDaemon daemon = idle();
    for (int node = 4; node < 8; node++) {
      cluster.nodeList.set(
          node, Clusters.withState(cluster.nodeList.get(node), NodeInfo.State.STALE));
      run(daemon, 40);
      traffic.restart(Clusters.id(node));
      cluster.nodeList.set(
          node, Clusters.withState(cluster.nodeList.get(node), NodeInfo.State.IN_SERVICE));
      run(daemon, node == 4 ? 30 : 80);
    }

    assertThat(cluster.copies).isEmpty();
    assertThat(daemon.tracker.status().hold().problem()).contains("DataNodes are restarting");
    assertThat(daemon.tracker.status().isHealthy()).isTrue();
    run(daemon, 400);
    assertThat(cluster.copies).isNotEmpty();
  }

  @Test
  void noBlockMovesWhileAHolderOfItsGroupDoesNotAnswer() throws IOException {
    runner().apply(plan(1), false);
    cluster.stopped.add("dn01");

    assertThat(runner().undo(OptionalLong.empty()).all())
        .singleElement()
        .extracting(MoveResult::reason)
        .asString()
        .contains("host1:9866, which does not answer");
    assertThat(runner().apply(plan(2), false).done()).isEmpty();
    DaemonStatus status = new TestDaemon().step();

    assertThat(status.hold().problem()).contains("DataNodes are restarting");
    assertThat(cluster.copies).hasSize(1);
  }

  /** A stream stays open on a stripe whose first block is moved. */
  private TestDaemon afterABrokenPromise() throws IOException {
    cluster.add(Clusters.file("/full", Clusters.group(-16, RS_3_2, 3 * MIB, 0, 3, 4, 5, 6)));
    traffic.missMillis = node -> 10;
    traffic.add("/full", Habit.STAYS_OPEN, false, at -> at < 400 ? 30 : 0);
    traffic.add("/full", Habit.OPENS, false, at -> 30);
    TestDaemon daemon = start();
    daemon.window = () -> traffic.demand(true);
    counters.read();
    clock.advance(Duration.ofMinutes(1));
    runner()
        .apply(
            new Plan(
                null, List.of(new PlannedMove("/full", 0, -16, 0, "dn00", null, "dn07", MIB, 1))),
            false);
    run(daemon, 200);
    return daemon;
  }

  private void read(Habit habit, int firstFile, int endFile, int fromSecond, int toSecond) {
    IntStream.range(firstFile, endFile)
        .forEach(
            file ->
                traffic.add(
                    "/f" + file, habit, false, at -> at >= fromSecond && at < toSecond ? 5 : 0));
  }

  /** Once the log has a few reads. */
  private TestDaemon start() {
    clock.advance(Duration.ofSeconds(10));
    counters = traffic.counters(state, context());
    TestDaemon daemon = new TestDaemon();
    daemon.window = () -> traffic.demand(false);
    daemon.recent = () -> Optional.of(traffic.latest());
    return daemon;
  }

  /** Five minutes after its first round. */
  private TestDaemon idle() throws IOException {
    TestDaemon daemon = start();
    run(daemon, 290);
    assertThat(cluster.copies).isEmpty();
    return daemon;
  }

  /** It polls every ten seconds, and samples every minute. */
  private void run(TestDaemon daemon, int seconds) throws IOException {
    Instant end = clock.instant().plusSeconds(seconds);
    while (clock.instant().isBefore(end)) {
      if (clock.instant().getEpochSecond() % 60 < 10) {
        counters.read();
      }
      daemon.step();
      clock.advance(Duration.ofSeconds(10));
    }
  }
}
