package io.hdfslbm.move;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.plan.PlannedMove;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MoveQueueTest {
  @Test
  void runsOneMoveOfAFileAtATime() {
    MoveQueue schedule =
        new MoveQueue(
            List.of(move(1, "a", "b"), move(1, "c", "d"), move(2, "e", "f")), Settings.defaults());

    assertThat(startAll(schedule)).containsExactly(0, 2);
    schedule.finish(0, MoveResult.Kind.DONE);
    assertThat(startAll(schedule)).containsExactly(1);
  }

  @Test
  void limitsEachSourceEachTargetAndTheWhole() {
    Settings settings =
        Settings.defaults().with(Keys.MOVES_PER_SOURCE, "1").with(Keys.PARALLEL_MOVES, "3");
    List<PlannedMove> moves =
        List.of(
            move(1, "a", "z"),
            move(2, "a", "y"),
            move(3, "b", "z"),
            move(4, "c", "z"),
            move(5, "d", "x"),
            move(6, "e", "w"));

    assertThat(startAll(new MoveQueue(moves, settings))).containsExactly(0, 2, 4);
  }

  @Test
  void neverLetsAFilesSecondMoveOvertakeItsFirst() {
    MoveQueue schedule =
        new MoveQueue(
            List.of(move(1, "a", "b"), move(2, "a", "c"), move(2, "d", "a")),
            Settings.defaults().with(Keys.MOVES_PER_SOURCE, "1"));

    assertThat(startAll(schedule)).containsExactly(0);
    assertThat(schedule.isOver()).isFalse();
  }

  @Test
  void aMoveThatGoesUnconfirmedKeepsItsPlace() {
    MoveQueue schedule =
        new MoveQueue(
            IntStream.range(0, 9).mapToObj(i -> move(i, "a" + i, "b" + i)).toList(),
            Settings.defaults());
    assertThat(startAll(schedule)).containsExactly(0, 1, 2);

    schedule.finish(0, MoveResult.Kind.UNCONFIRMED);
    assertThat(startAll(schedule)).isEmpty();

    schedule.finish(1, MoveResult.Kind.DONE);
    assertThat(startAll(schedule)).containsExactly(3, 4, 5);
  }

  private static List<Integer> startAll(MoveQueue schedule) {
    return Stream.generate(() -> schedule.next(move -> true))
        .takeWhile(OptionalInt::isPresent)
        .map(OptionalInt::getAsInt)
        .toList();
  }

  private static PlannedMove move(int file, String from, String to) {
    return new PlannedMove("/f" + file, 0, from.hashCode(), 0, from, null, to, 1, 1);
  }
}
