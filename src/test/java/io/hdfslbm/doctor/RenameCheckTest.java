package io.hdfslbm.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.audit.parse.AuditEvent;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenameCheckTest {
  private static final Instant NOW = Instant.parse("2026-01-10T00:00:00Z");

  @ParameterizedTest
  @CsvSource({
    "OPEN, 8, 7, OK, since 2026-01-02",
    "CREATE, 7, 7, OK, since 2026-01-03",
    "OPEN, 6, 7, WARNING, since 2026-01-04",
    "PERMITTED_READ, 8, 7, WARNING, cannot show renames",
    "BLOCK_READ, 8, 7, WARNING, cannot show renames",
    "PERMITTED_READ, 8, 0, OK, is 0"
  })
  void theNameNodesLogMustBeAsOldAsAStreamMayBe(
      AuditEvent.Kind kind, int daysAgo, int streamDays, Finding.Level level, String detail) {
    RenameCheck check = new RenameCheck();
    log(check, kind, daysAgo, 0);

    Finding finding = check.finding(Duration.ofDays(streamDays), NOW);

    assertThat(finding.level()).isEqualTo(level);
    assertThat(finding.detail()).contains(detail);
  }

  @Test
  void aGapCountsAsTheStartUntilTheOtherNameNodesLogFillsIt() {
    RenameCheck check = new RenameCheck();
    log(check, AuditEvent.Kind.OPEN, 2, 0);
    log(check, AuditEvent.Kind.OPEN, 9, 4);
    log(check, AuditEvent.Kind.PERMITTED_READ, 9, 0);

    Finding withGap = check.finding(Duration.ofDays(7), NOW);
    log(check, AuditEvent.Kind.OPEN, 4, 2);

    assertThat(withGap.level()).isEqualTo(Finding.Level.WARNING);
    assertThat(withGap.detail()).contains("since 2026-01-08", "no line since 2026-01-06");
    assertThat(check.finding(Duration.ofDays(7), NOW).level()).isEqualTo(Finding.Level.OK);
  }

  /** Two lines a day, as on a cluster that sleeps at night. */
  private static void log(RenameCheck check, AuditEvent.Kind kind, int fromDaysAgo, int toDaysAgo) {
    for (int hours = 24 * fromDaysAgo; hours >= 24 * toDaysAgo; hours -= 12) {
      long time = NOW.minus(Duration.ofHours(hours)).toEpochMilli();
      check.accept(new AuditEvent(time, kind, "", 0, "/a", "", 1, null));
    }
  }
}
