package io.hdfslbm.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.audit.parse.AuditEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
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
    for (Instant time : List.of(NOW.minus(Duration.ofDays(daysAgo)), NOW)) {
      check.accept(new AuditEvent(time.toEpochMilli(), kind, "", 0, "/a", "", 1, null));
    }

    Finding finding = check.finding(Duration.ofDays(streamDays), NOW);

    assertThat(finding.level()).isEqualTo(level);
    assertThat(finding.detail()).contains(detail);
  }
}
