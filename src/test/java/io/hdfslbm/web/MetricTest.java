package io.hdfslbm.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import io.hdfslbm.daemon.StatusTracker;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.Waitings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MetricTest {
  private static final Waiting WAITING = Waitings.of(3, 2, disk -> disk == 1 ? 0.9 : 0.1);
  private static final List<Metric> ALL =
      Stream.of(
              QueueMetrics.ofCluster(WAITING),
              QueueMetrics.ofEachQueue(WAITING),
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
                      null,
                      new DaemonStatus.Log(null, 0, 0),
                      List.of()),
                  new StatusTracker.Totals(0, 0, 0, 0, 0, 12_000_000_000_000L)))
          .flatMap(List::stream)
          .toList();

  @Test
  void theRunbookHasEveryMetric() throws IOException {
    assertThat(Files.readString(Path.of("docs/operations.md")))
        .contains(ALL.stream().map(metric -> "`" + metric.name() + "`").toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"prometheus-alerts.yml", "grafana-dashboard.json"})
  void anExampleUsesOnlyMetricsThatTheDaemonServes(String name) throws IOException {
    assertThat(
            Pattern.compile(Metric.PREFIX + "(\\w+)")
                .matcher(Files.readString(Path.of("conf-examples", name)))
                .results()
                .map(match -> match.group(1)))
        .isNotEmpty()
        .isSubsetOf(ALL.stream().map(Metric::name).toList());
  }

  /** Over a range, Grafana would show the last value of a daemon that died days ago. */
  @Test
  void theDashboardsFiguresAreThoseOfNow() throws IOException {
    assertThat(
            new ObjectMapper()
                .readTree(new File("conf-examples/grafana-dashboard.json"))
                .get("panels"))
        .filteredOn(panel -> panel.get("type").asText().equals("stat"))
        .isNotEmpty()
        .allMatch(panel -> panel.at("/targets/0/instant").asBoolean());
  }

  @Test
  void eachNodeAndDiskOfASmallClusterHasItsFigures() {
    assertThat(Metric.exposition(ALL, "ns"))
        .containsPattern(
            "disk_wait_seconds\\{nameservice=\"ns\",datanode=\"host0:9866\",disk=\"/data/1\"} 0\\.06")
        .containsOnlyOnce("# TYPE hdfs_lbm_disk_wait_seconds");
    assertThat(ALL)
        .filteredOn(metric -> metric.name().endsWith("_utilisation_ratio"))
        .hasSize(3 + 6);
  }

  @ParameterizedTest
  @CsvSource({"1000000, 1", "2, 500"})
  void aLargeClusterHasSeriesOnlyForSomeDisksAtWhichReadersWait(int every, int disks) {
    assertThat(QueueMetrics.ofEachQueue(Waitings.of(50, 24, disk -> disk % every == 0 ? 0.9 : 0.1)))
        .hasSize(3 * (50 + disks));
  }

  @Test
  void everyAlertHasASeverity() throws IOException {
    assertThat(
            Splitter.on("- alert:")
                .splitToStream(Files.readString(Path.of("conf-examples/prometheus-alerts.yml")))
                .skip(1))
        .isNotEmpty()
        .allMatch(alert -> alert.contains("severity: "));
  }

  @Test
  void aLabelStaysTextAndAFigureKeepsItsDigits() {
    Metric bytes =
        ALL.stream()
            .filter(metric -> metric.name().equals("moved_bytes_total"))
            .findAny()
            .orElseThrow();

    assertThat(Metric.exposition(List.of(bytes), "a\"}\n\\"))
        .contains("# TYPE hdfs_lbm_moved_bytes_total counter\n")
        .endsWith("{nameservice=\"a\\\"}\\n\\\\\"} 12000000000000\n");
  }

  @Test
  void promtoolAcceptsTheAlertsTheDashboardsQueriesAndTheMetrics(@TempDir Path folder)
      throws Exception {
    String promtool = System.getenv("HDFS_LBM_PROMTOOL");
    assumeTrue(promtool != null, "HDFS_LBM_PROMTOOL is not set");
    ObjectMapper json = new ObjectMapper();
    List<Map<String, String>> queries =
        json
            .readTree(new File("conf-examples/grafana-dashboard.json"))
            .findValuesAsText("expr")
            .stream()
            .map(
                query ->
                    Map.of(
                        "record",
                        "panel" + Integer.toUnsignedString(query.hashCode()),
                        "expr",
                        query.replace("$__range", "1d")))
            .toList();
    json.writeValue(
        folder.resolve("panels").toFile(),
        Map.of("groups", List.of(Map.of("name", "panels", "rules", queries))));
    Files.writeString(
        folder.resolve("metrics"),
        Metric.exposition(
            ALL.stream()
                .map(metric -> new Metric(metric.name(), metric.help(), 1, metric.labels()))
                .toList(),
            "ns"));

    Launcher.run(
            folder,
            Map.of(),
            promtool,
            "check",
            "rules",
            Path.of("conf-examples/prometheus-alerts.yml").toAbsolutePath())
        .assertOk();
    assertThat(
            Launcher.run(folder, Map.of(), promtool, "check", "rules", folder.resolve("panels"))
                .out())
        .contains("SUCCESS: " + queries.size() + " rules");
    Launcher.run(
            folder,
            Map.of(),
            "sh",
            "-c",
            "\"$0\" check metrics < \"$1\"",
            promtool,
            folder.resolve("metrics"))
        .assertOk();
  }
}
