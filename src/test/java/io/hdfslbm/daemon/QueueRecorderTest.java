package io.hdfslbm.daemon;

import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.hdfslbm.Progress;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.history.FolderUsers;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.report.PastReport;
import io.hdfslbm.status.Role;
import io.hdfslbm.survey.ClusterSurvey;
import io.hdfslbm.testing.BusyCluster;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.FakeTraffic;
import io.hdfslbm.testing.FakeTraffic.Habit;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Ten nodes with light reads of /steady. From the tenth to the twentieth minute, a job reads a
 * table on the first.
 */
class QueueRecorderTest {
  private final BusyCluster busy = new BusyCluster(10, new Random(1));
  private final Instant start = busy.clock.instant();
  private final List<String> said = new ArrayList<>();
  private final QueueHistory history = new QueueHistory(busy.state, said::add);
  private final FolderUsers users = new FolderUsers(Duration.ofHours(2));
  private final StatusTracker tracker =
      new StatusTracker(
          "ns", () -> LogState.UNREAD, Duration.ofDays(99), busy.clock, Progress.NONE);
  private QueueRecorder recorder = newRecorder();

  @BeforeEach
  void read() {
    tracker.connectedAs(Role.DRY_RUN, "");
    for (int file = 0; file < 30; file++) {
      boolean isOfJob = file >= 10;
      int node = isOfJob ? 0 : file;
      String path = (isOfJob ? "/sales/day=" + file % 2 : "/steady") + "/" + file;
      busy.cluster.add(
          Clusters.file(
              path,
              Clusters.group(
                  -16L * (file + 1), XOR_2_1, FakeTraffic.READ_BYTES, node, (node + 1) % 10)));
      busy.traffic.add(
          path, Habit.OPENS, false, at -> isOfJob ? (at >= 600 && at < 1200 ? 2.7 : 0) : 6);
      for (int minute = isOfJob ? 10 : 0; minute < (isOfJob ? 20 : 30); minute++) {
        users.add(
            AuditEvent.of(
                start.plus(Duration.ofMinutes(minute)).toEpochMilli(),
                AuditEvent.Kind.OPEN,
                isOfJob ? "etl/host@REALM" : "web",
                path,
                ""));
      }
    }
  }

  @Test
  void theFiguresOfNowFollowTheWaitAsItComesAndGoes() {
    pass(9);
    assertThat(tracker.waiting().state()).isEqualTo(Waiting.Case.NOBODY);
    assertThat(tracker.waiting().nodes()).hasSize(10);

    pass(2);
    busy.traffic.disks.clear();
    pass(5);
    assertThat(tracker.waiting().queuesWithWaiting())
        .singleElement()
        .satisfies(
            spot -> {
              assertThat(spot.name()).isEqualTo("host0:9866");
              assertThat(spot.waitMillis())
                  .isCloseTo(
                      busy.traffic.disks.waited.get("dn00")
                          / busy.traffic.disks.misses.count("dn00"),
                      withinPercentage(25));
            });
    assertThat(tracker.status().waiting()).startsWith("Readers wait at 1 of 10");

    pass(10);
    assertThat(tracker.waiting().state()).isEqualTo(Waiting.Case.NOBODY);
    assertThat(said).isEmpty();
  }

  @Test
  void aPastTimeShowsTheWaitWithItsTableAndUserThoughTheBlocksHaveLeft() throws IOException {
    pass(25);
    assertThat(textAt(15, "dn00")).contains("a read waited", "at host0:9866", "not known");
    busy.apply(
        IntStream.range(10, 30)
            .mapToObj(file -> busy.move("/sales/day=" + file % 2 + "/" + file, 0, 5))
            .toList());
    recorder = newRecorder();
    pass(5);

    lookUp();

    assertThat(textAt(15, "dn00"))
        .containsPattern("tables: /sales \\((8.|9.)%\\), /steady")
        .containsPattern("users:  etl \\((8.|9.)%\\), web");
    assertThat(textAt(3, null))
        .containsSubsequence(
            "This is the hour around 2026-01-01T12:03Z", "It was worse at another time", "/sales");
    assertThat(textAt(15, "dn03")).doesNotContain("/sales");
    assertThatThrownBy(() -> textAt(15, "gone"))
        .hasMessageContaining("has nothing on one DataNode called gone");
  }

  @Test
  void aRoundTeachesItWhatTheCachesServe() throws IOException {
    busy.traffic.cachedBlocks = 10;
    busy.traffic.missMillis = node -> 25;
    pass(16);
    assertThat(tracker.waiting().cachedShare()).isNaN();

    lookUp();
    busy.traffic.disks.clear();
    pass(3);

    Spot first = tracker.waiting().on("dn00").orElseThrow();
    assertThat(first.cachedShare())
        .isCloseTo(1 - busy.traffic.disks.misses.count("dn00") / (180.0 * 60), within(0.15));
  }

  @Test
  void twoDaemonsRecordEachTimeOnceAndAStandbyRecordsNone() throws IOException {
    QueueRecorder second = newRecorder();
    for (int minute = 0; minute < 30; minute++) {
      pass(1);
      second.look();
    }
    List<QueueRecord> records = records();
    tracker.connectedAs(Role.STANDBY, "");
    pass(10);

    assertThat(records).hasSizeBetween(5, 7).isEqualTo(records());
    assertThat(
            records.stream()
                .map(each -> Duration.between(each.start(), each.end()))
                .reduce(Duration.ZERO, Duration::plus))
        .isBetween(Duration.ofMinutes(25), Duration.ofMinutes(30));
  }

  @Test
  void aNodeThatFallsSilentLeavesTheOthersRecordsAsTheyAre() throws IOException {
    pass(7);
    busy.cluster.stopped.add("dn09");
    pass(20);

    assertThat(records())
        .hasSize(6)
        .allMatch(each -> Duration.between(each.start(), each.end()).toMinutes() <= 5);
  }

  @Test
  void theHistoryKeepsAWeekAndPassesOverABrokenFile() throws IOException {
    pass(2);
    QueueRecord first = records().get(0);
    for (int hour = 1; hour <= 200; hour++) {
      history.add(
          new QueueRecord(
              first.start().plus(Duration.ofHours(hour)),
              first.end().plus(Duration.ofHours(hour)),
              first.nodes(),
              List.of()));
    }
    assertThat(busy.state.list("queues")).hasSize(7 * 24 + 1);

    busy.state.replace(busy.state.list("queues").get(3).name(), out -> out.write('?'));

    assertThat(records()).hasSize(7 * 24);
    assertThat(said).singleElement().asString().contains("could not be read");
  }

  @Test
  void aFileOfVersion1OpensWhole() throws IOException {
    busy.state.replace(
        "queues/2026-01-01T12.json.gz",
        out -> getClass().getResourceAsStream("/formats/queues-1.json").transferTo(out));

    assertThat(records())
        .filteredOn(each -> !each.worst().isEmpty())
        .isNotEmpty()
        .allSatisfy(
            each -> {
              assertThat(each.nodes()).hasSize(10);
              assertThat(each.worst().get(0).spot().name()).isEqualTo("host0:9866");
              assertThat(each.worst().get(0).users().get(0).name()).isEqualTo("etl");
            });
  }

  private QueueRecorder newRecorder() {
    return new QueueRecorder(
        busy.counters(),
        () -> Nodes.of(busy.cluster.nodeList),
        history,
        users,
        tracker,
        busy.context().with(said::add));
  }

  private void pass(int minutes) {
    for (int minute = 0; minute < minutes; minute++) {
      busy.counters().read();
      busy.clock.advance(Duration.ofMinutes(1));
      busy.counters().read();
      recorder.look();
    }
  }

  private void lookUp() throws IOException {
    ClusterSurvey survey = busy.rounds().survey();
    survey.tell(recorder);
    survey.lookUp(busy.traffic.demand(false));
  }

  private List<QueueRecord> records() throws IOException {
    List<QueueRecord> records = new ArrayList<>();
    history.forEach(start, start.plus(Duration.ofDays(30)), records::add);
    return records;
  }

  private String textAt(int minute, String node) throws IOException {
    StringWriter text = new StringWriter();
    PastReport.of(
            history,
            start.plus(Duration.ofMinutes(minute)).atZone(ZoneOffset.UTC),
            Optional.ofNullable(node))
        .printText(new PrintWriter(text));
    return text.toString();
  }
}
