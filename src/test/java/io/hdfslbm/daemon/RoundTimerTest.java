package io.hdfslbm.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.testing.ManualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoundTimerTest {
  private final ManualClock clock = new ManualClock(Instant.parse("2026-01-01T10:00:00Z"));

  @Test
  void retriesComeEverLaterUpToTheIntervalAndThenStartOver() {
    RoundTimer timetable = new RoundTimer(Settings.defaults(), clock);
    assertThat(timetable.roundIsDue()).isTrue();

    assertThat(minutesAfter(8, timetable::heldBack, timetable))
        .containsExactly(1L, 2L, 4L, 8L, 16L, 32L, 60L, 60L);
    assertThat(minutesAfter(1, () -> timetable.roundRan(clock.instant()), timetable))
        .containsExactly(60L);
    assertThat(minutesAfter(1, timetable::heldBack, timetable)).containsExactly(1L);
  }

  @Test
  void afterFailedMovesRoundsComeLessOften() {
    RoundTimer timetable = new RoundTimer(Settings.defaults(), clock);

    assertThat(minutesAfter(4, timetable::movesFailed, timetable))
        .containsExactly(120L, 240L, 480L, 480L);
  }

  @ParameterizedTest
  @CsvSource({
    "22:00-06:00,2026-01-01T22:00:00Z",
    "'1-5, 13:30-13:35',2026-01-01T13:30:00Z",
    "9-10,2026-01-02T09:00:00Z",
    "23-11,2026-01-01T10:01:00Z",
    "10-24,2026-01-01T10:01:00Z"
  })
  void waitsForTheAllowedHours(String hours, Instant next) {
    RoundTimer timetable = new RoundTimer(Settings.defaults().with(Keys.HOURS, hours), clock);
    timetable.heldBack();

    assertThat(timetable.nextRound()).isEqualTo(next);
  }

  @Test
  void aRoundThatWouldFallOutsideTheHoursIsDueWhenTheyBegin() {
    RoundTimer timetable =
        new RoundTimer(Settings.defaults().with(Keys.HOURS, "10:00-10:30"), clock);
    timetable.roundRan(clock.instant());

    assertThat(timetable.nextRound()).isEqualTo("2026-01-02T10:00:00Z");
  }

  private List<Long> minutesAfter(int times, Runnable event, RoundTimer timetable) {
    List<Long> waits = new ArrayList<>();
    for (int i = 0; i < times; i++) {
      event.run();
      assertThat(timetable.roundIsDue()).isFalse();
      waits.add(Duration.between(clock.instant(), timetable.nextRound()).toMinutes());
      clock.set(timetable.nextRound());
    }
    return waits;
  }
}
