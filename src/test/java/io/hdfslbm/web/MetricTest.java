package io.hdfslbm.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.daemon.StatusTracker;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class MetricTest {
  private static final List<Metric> ALL =
      Metric.of(
          new DaemonStatus(
              "p",
              "ns",
              null,
              Instant.EPOCH,
              Role.STANDBY,
              null,
              null,
              null,
              new DaemonStatus.Log(null, 0, 0),
              List.of()),
          new StatusTracker.Totals(0, 0, 0, 0, 0, 12_000_000_000_000L));

  @Test
  void theRunbookHasEveryMetricAndTheAlertsUseNoOther() throws IOException {
    assertThat(Files.readString(Path.of("docs/operations.md")))
        .contains(ALL.stream().map(metric -> "`" + metric.name() + "`").toList());
    assertThat(
            Pattern.compile(Metric.PREFIX + "(\\w+)")
                .matcher(Files.readString(Path.of("conf-examples/prometheus-alerts.yml")))
                .results()
                .map(match -> match.group(1)))
        .isNotEmpty()
        .isSubsetOf(ALL.stream().map(Metric::name).toList());
  }

  @Test
  void aLabelStaysTextAndAFigureKeepsItsDigits() {
    Metric bytes =
        ALL.stream()
            .filter(metric -> metric.name().equals("moved_bytes_total"))
            .findAny()
            .orElseThrow();

    assertThat(bytes.exposition("a\"}\n\\"))
        .contains("# TYPE hdfs_lbm_moved_bytes_total counter\n")
        .endsWith("{nameservice=\"a\\\"}\\n\\\\\"} 12000000000000\n");
  }
}
