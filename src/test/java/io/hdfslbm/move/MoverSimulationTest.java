package io.hdfslbm.move;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.move.MoverSimulation.Bug;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MoverSimulationTest {
  private static final int ROUNDS = 20;

  @Test
  void everyInvariantHoldsThroughAFewLives() {
    for (int seed = -20; seed < 0; seed++) {
      MoverSimulation life = new MoverSimulation(seed, Bug.NONE).run(ROUNDS);
      assertThat(life.violations()).as("seed %d", seed).isEmpty();
      assertThat(life.moves()).as("seed %d", seed).isPositive();
    }
  }

  @Test
  @Tag("long")
  void everyInvariantHoldsThroughAHundredThousandMoves() {
    Multiset<String> faults = HashMultiset.create();
    Multiset<String> daemonMoves = HashMultiset.create();
    int moves = 0;
    for (int seed = 0; moves < 100_000; seed++) {
      MoverSimulation life = new MoverSimulation(seed, Bug.NONE).run(ROUNDS);
      assertThat(life.violations()).as("seed %d", seed).isEmpty();
      assertThat(life.moves()).as("seed %d", seed).isPositive();
      moves += life.moves();
      faults.addAll(life.faults);
      daemonMoves.addAll(life.movesByDaemonPath);
    }

    for (String step : List.of("find", "touch", "append", "checkHeld", "start", "checkWritable")) {
      for (String fault : List.of("crash", "hang", "failover", "restart", "lost lock")) {
        assertThat(faults.elementSet())
            .contains(fault + " before " + step, fault + " after " + step);
      }
    }
    for (String path : List.of("regular", "quick")) {
      assertThat(daemonMoves.count(path)).as(path).isGreaterThan(1000);
      for (String fault :
          List.of("crash", "lost answer", "hang", "failover", "restart", "lost lock")) {
        assertThat(faults.elementSet()).contains(fault + " in " + path);
      }
    }
    assertThat(faults.elementSet())
        .contains("lost answer after append", "lost answer after touch", "lost answer after find");
  }

  @ParameterizedTest
  @CsvSource({
    "NO_LOCK_CHECK,lock: it is held",
    "NO_JOURNAL_SYNC,journal: a move is on disk",
    "NO_SAFE_MODE_CHECK,journal: a move that is done",
    "NO_EARLIER_ROUNDS,stripe: a group has one move",
    "NO_RACKS,stripe: racks",
    "NO_MEMORY_OF_STREAMS,reader: every group decodes"
  })
  void catchesAPlantedBug(Bug bug, String invariant) {
    assertThat(isCaught(seed -> new MoverSimulation(seed, bug), invariant)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "NO_LOCK_CHECK,lock: it is held",
    "NO_JOURNAL_SYNC,journal: a move is on disk",
    "NO_MEMORY_OF_STREAMS,reader: every group decodes"
  })
  void catchesOneInTheDaemonsRoundsAlone(Bug bug, String invariant) {
    assertThat(isCaught(seed -> new MoverSimulation(seed, bug).withOnlyDaemons(), invariant))
        .isTrue();
  }

  private static boolean isCaught(IntFunction<MoverSimulation> life, String invariant) {
    return IntStream.range(0, 100)
        .anyMatch(
            seed ->
                life.apply(seed).run(ROUNDS).violations().stream()
                    .anyMatch(each -> each.startsWith(invariant)));
  }
}
