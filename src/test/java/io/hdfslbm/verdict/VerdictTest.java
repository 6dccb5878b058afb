package io.hdfslbm.verdict;

import static io.hdfslbm.testing.Clusters.RS_3_2;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.FakeTraffic.Habit.OPENS;
import static io.hdfslbm.testing.FakeTraffic.Habit.STAYS_OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.collect.Iterables;
import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.testing.BusyCluster;
import io.hdfslbm.testing.FakeTraffic;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sixty nodes, each with a little steady load. Four files have their first block on dn00. */
class VerdictTest {
  private static final int NODES = 60;
  private static final int MOVES_AT = 126;

  private final BusyCluster busy = new BusyCluster(NODES, new Random(1));
  private final List<String> hot =
      IntStream.range(0, 4).mapToObj(i -> busy.write(XOR_2_1, 0, 1 + i)).toList();

  VerdictTest() {
    IntStream.range(0, NODES)
        .forEach(node -> read(busy.write(XOR_2_1, node, (node + 1) % NODES), at -> 2));
  }

  @Test
  void aRoundThatRelievesAQueueHelpedByAboutWhatTheSameReadsWouldHaveWaited() throws IOException {
    hot.forEach(file -> read(file, at -> 13));
    move(busy.move(hot.get(0), 0, 10), busy.move(hot.get(1), 0, 11));

    MeasuredGain gain = verdictAfter(300, false);

    double unmoved =
        busy.traffic.unmoved.waited.get("dn00") / busy.traffic.unmoved.misses.count("dn00");
    assertThat(gain.verdict()).isEqualTo(Verdict.HELPED);
    assertThat(gain.waited().withoutMillis()).isCloseTo(unmoved, withinPercentage(33));
    assertThat(gain.waited().withMillis()).isBetween(2.0, 6.0);
  }

  @Test
  void heatThatEndsByItselfIsNotTheRoundsDoing() throws IOException {
    hot.subList(1, 4).forEach(file -> read(file, at -> at < MOVES_AT ? 19 : 1));
    move(busy.move(hot.get(0), 0, 10));

    assertThat(verdictAfter(120, false).verdict()).isEqualTo(Verdict.UNKNOWN);
    busy.settings = busy.settings.with(Keys.WINDOW, "10m");
    assertThat(verdictAfter(1800, false).verdict()).isEqualTo(Verdict.NO_CHANGE);
  }

  @ParameterizedTest
  @EnumSource(names = {"OPENS", "STAYS_OPEN"})
  void readsThatBeginOnAHolderOrATargetAreNotTheRoundsDoing(FakeTraffic.Habit habit)
      throws IOException {
    String moved = busy.write(RS_3_2, 0, 20, 21, 22, 23);
    read(moved, at -> 4);
    for (int node : new int[] {10, 22}) {
      busy.traffic.add(busy.write(XOR_2_1, node, 30), habit, false, at -> at > MOVES_AT ? 61 : 0);
    }
    move(busy.move(moved, 0, 10));

    assertThat(verdictAfter(300, false).verdict()).isIn(Verdict.UNKNOWN, Verdict.NO_CHANGE);
    assertThat(busy.state.pause).isNull();
  }

  @Test
  void aSlowTargetThatTheMovesMadeBusyHurts() throws IOException {
    busy.traffic.missMillis = node -> node.equals("dn10") ? 60 : 15;
    hot.forEach(file -> read(file, at -> 12));
    move(busy.move(hot.get(0), 0, 10));

    MeasuredGain gain = verdictAfter(120, false);

    assertThat(gain.verdict()).isEqualTo(Verdict.HURT);
    assertThat(busy.state.pause.asHold().problem()).contains("Round 1 hurt", "slow target");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneGroupThatIsDecodedHurtsARoundThatRelievesItsQueue(boolean withTrace) throws IOException {
    hot.forEach(file -> read(file, at -> 13));
    String streamed = busy.write(RS_3_2, 40, 41, 42, 43, 44);
    busy.traffic.add(streamed, STAYS_OPEN, false, at -> 30);
    move(busy.move(hot.get(0), 0, 10), busy.move(hot.get(1), 0, 11), busy.move(streamed, 0, 12));

    assertThat(verdictAfter(60, withTrace).verdict()).isEqualTo(Verdict.UNKNOWN);
    MeasuredGain gain = verdictAfter(70, withTrace);

    assertThat(gain.verdict()).isEqualTo(Verdict.HURT);
    assertThat(gain.reason()).contains("decode");
  }

  @Test
  void aTaskThatDecodesUntilItEndsDoesNoLastingHarm() throws IOException {
    hot.forEach(file -> read(file, at -> 13));
    String streamed = busy.write(RS_3_2, 40, 41, 42, 43, 44);
    busy.traffic.add(streamed, STAYS_OPEN, false, at -> at < MOVES_AT + 55 ? 30 : 0);
    move(busy.move(hot.get(0), 0, 10), busy.move(hot.get(1), 0, 11), busy.move(streamed, 0, 12));

    assertThat(verdictAfter(50, true).verdict()).isEqualTo(Verdict.UNKNOWN);
    assertThat(verdictAfter(80, true).verdict()).isEqualTo(Verdict.HELPED);
  }

  @Test
  void streamsThatFollowTheirBlocksToAColdGroupsHoldersDoNotPassForDecoding() throws IOException {
    List<PlannedMove> moves =
        new ArrayList<>(List.of(busy.move(busy.write(RS_3_2, 0, 41, 42, 43, 44), 0, 12)));
    for (int i = 0; i < 3; i++) {
      busy.traffic.add(hot.get(i), FakeTraffic.Habit.REFRESHES, false, at -> 15);
      moves.add(busy.move(hot.get(i), 0, 41 + i));
    }
    move(moves.toArray(PlannedMove[]::new));

    assertThat(verdictAfter(200, false).verdict()).isNotEqualTo(Verdict.HURT);
  }

  @Test
  void theNextRoundDoesNotBlameTheLastForATaskThatStillDecodes() throws IOException {
    String streamed = busy.write(RS_3_2, 40, 41, 42, 43, 44);
    busy.traffic.add(streamed, STAYS_OPEN, false, at -> at < MOVES_AT + 70 ? 30 : 0);
    busy.traffic.hasPlugin = node -> true;
    move(busy.move(streamed, 0, 12));
    busy.pass(60);

    assertThat(busy.apply(List.of(busy.move(hot.get(0), 0, 10))).done()).hasSize(1);
  }

  @Test
  void aRoundIsNotCreditedWithItsNeighboursMoves() throws IOException {
    hot.subList(0, 3).forEach(file -> read(file, at -> 18));
    move(busy.move(hot.get(3), 0, 12));
    busy.apply(List.of(busy.move(hot.get(0), 0, 10), busy.move(hot.get(1), 0, 11)));
    busy.pass(60);

    assertThat(busy.judged(false))
        .extracting(RoundRecord::verdict)
        .containsExactly(Verdict.NO_CHANGE, Verdict.HELPED);
  }

  @Test
  void statusAsksThePluginButNeitherBlamesARoundNorHaltsTheMoves() throws IOException {
    busy.traffic.hasPlugin = node -> true;
    String streamed = busy.write(RS_3_2, 40, 41, 42, 43, 44);
    busy.traffic.add(streamed, STAYS_OPEN, false, at -> 30);
    move(busy.move(streamed, 0, 12));
    busy.pass(150);

    MeasuredGain shown = busy.rounds().meter().lastRounds(1).get(0).measured();

    assertThat(shown.verdict()).isEqualTo(Verdict.UNKNOWN);
    assertThat(shown.reason()).contains("now decode", "has the last word");
    assertThat(busy.state.pause).isNull();
  }

  private void read(String file, IntToDoubleFunction rate) {
    busy.traffic.add(file, OPENS, false, rate);
  }

  private void move(PlannedMove... moves) throws IOException {
    busy.pass(120);
    assertThat(busy.apply(List.of(moves)).done()).hasSize(moves.length);
    busy.traffic.unmoved.clear();
  }

  private MeasuredGain verdictAfter(int seconds, boolean withTrace) throws IOException {
    busy.pass(seconds);
    return Iterables.getLast(busy.judged(withTrace)).measured();
  }
}
