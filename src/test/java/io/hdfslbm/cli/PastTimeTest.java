package io.hdfslbm.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PastTimeTest {
  private static final ZonedDateTime NOW =
      ZonedDateTime.parse("2026-01-02T09:00+01:00[Europe/Paris]");

  @ParameterizedTest
  @CsvSource({
    "03:00, 2026-01-02T02:00:00Z",
    "3:00:30, 2026-01-02T02:00:30Z",
    "23:30, 2026-01-01T22:30:00Z",
    "03:00Z, 2026-01-02T03:00:00Z",
    "2026-01-01 03:00, 2026-01-01T02:00:00Z",
    "2026-01-01T03:00:00Z, 2026-01-01T03:00:00Z",
    "2026-01-01 03:00:00 +0530, 2025-12-31T21:30:00Z"
  })
  void aTimeIsTheLastSuchInThisHostsZoneUnlessItSaysMore(String text, Instant time) {
    assertThat(PastTime.parse(text, NOW).toInstant()).isEqualTo(time);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "3", "3pm", "25:00", "2026-01-01", "2026-02-30 03:00", "01/02/2026 03:00"})
  void anythingElseIsRefused(String text) {
    assertThatThrownBy(() -> PastTime.parse(text, NOW)).hasMessageContaining("not a valid --at");
  }
}
