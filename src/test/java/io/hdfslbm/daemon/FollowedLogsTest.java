package io.hdfslbm.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.Stop;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.follow.Bookmark;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.Role;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.ManualClock;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FollowedLogsTest {
  private static final Settings SETTINGS = Settings.defaults().with(Keys.LOG_TIME_ZONE, "UTC");

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(AuditLines.START.plusSeconds(120));
  private final Stop stop = new Stop();
  private final List<String> said = new ArrayList<>();

  @Test
  void aRestartKeepsTheReadsOfLogsThatHaveGoneAndRepeatsNone() throws IOException {
    new AuditLines().open("/gone", 3).open("/half\uD83D").writeTo(folder.resolve("log.1"));
    AuditLines live = new AuditLines().at(30).open("/live", 2);
    live.writeTo(folder.resolve("log"));
    Checkpoint saved = saved(demand(SETTINGS));
    Files.delete(folder.resolve("log.1"));
    live.at(60).open("/live").command("rename", "/gone", "/renamed").writeTo(folder.resolve("log"));

    FollowedLogs restarted = demand(SETTINGS);
    restarted.resume(saved);

    assertThat(reads(current(restarted)))
        .isEqualTo(Map.of("/renamed", 3, "/live", 3, "/half\uD83D", 1));
  }

  @ParameterizedTest
  @CsvSource({"10s,0,true", "1s,0,true", "10s,6,true", "10s,8,false"})
  void aRenameIsRememberedForTheStreamAgeWhateverBecomesOfTheReads(
      String slot, int days, boolean remembered) throws IOException {
    new AuditLines().open("/a").command("rename", "/a", "/b").writeTo(folder.resolve("log"));
    Checkpoint saved = saved(demand(SETTINGS));
    clock.advance(Duration.ofDays(days));
    new AuditLines().at(100 + days * 86_400).open("/b").writeTo(folder.resolve("log"));

    FollowedLogs restarted = demand(SETTINGS.with(Keys.SLOT, slot));
    restarted.resume(saved);

    assertThat(current(restarted).renames().strandingOf("/b").isPresent()).isEqualTo(remembered);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withNoRenamesSavedItReadsTheLogsOfTheWholeStreamAge(boolean readsWereSaved)
      throws IOException {
    Path old =
        new AuditLines()
            .at(-3 * 86_400)
            .command("rename", "/a", "/b")
            .writeTo(folder.resolve("log.1"));
    Files.setLastModifiedTime(old, FileTime.from(AuditLines.START.minus(Duration.ofDays(3))));
    new AuditLines().command("rename", "/c", "/d").open("/b", 2).writeTo(folder.resolve("log"));
    Checkpoint whole = saved(demand(SETTINGS));
    FollowedLogs demand = demand(SETTINGS);
    if (readsWereSaved) {
      Demand reads = Demand.ofOpens(whole.demand().window(), whole.demand().files(), 0);
      demand.resume(new Checkpoint(whole.basis(), whole.newestEvent(), whole.bookmarks(), reads));
    }

    Demand current = current(demand);

    assertThat(List.of("/b", "/d"))
        .allMatch(path -> current.renames().strandingOf(path).isPresent());
    assertThat(reads(current)).isEqualTo(Map.of("/b", 2));
  }

  @Test
  void aCheckpointMadeWithOtherSettingsIsPassedOver() throws IOException {
    new AuditLines().open("/a", 2).writeTo(folder.resolve("log"));
    FollowedLogs restarted = demand(SETTINGS.with(Keys.SLOT, "1s"));
    restarted.resume(saved(demand(SETTINGS)));

    assertThat(reads(current(restarted))).isEqualTo(Map.of("/a", 2));
    assertThat(said).anyMatch(line -> line.contains("read afresh"));
  }

  @Test
  void aLogWithoutReadsOrWithOnlyOurOwnMeansUnknownDemand() throws IOException {
    new AuditLines()
        .command("getfileinfo", "/a", null)
        .open("/system/lbm/journal/00000001.jsonl")
        .writeTo(folder.resolve("log"));

    assertThatThrownBy(() -> current(demand(SETTINGS)))
        .hasMessageContainingAll("Demand is unknown", "no read");
  }

  @Test
  void anOldLogThatTurnsUpLateRenamesNothingOfToday() throws IOException {
    new AuditLines().open("/a").writeTo(folder.resolve("log"));
    FollowedLogs demand = demand(SETTINGS);
    demand.poll();
    new AuditLines().at(-86_400).command("rename", "/a", "/b").writeTo(folder.resolve("log.1"));

    assertThat(reads(current(demand))).isEqualTo(Map.of("/a", 1));
  }

  @Test
  void aLogThatGrowsWhileMovesWindDownDoesNotCostTheCheckpoint() throws IOException {
    AuditLines log = new AuditLines().open("/a");
    log.writeTo(folder.resolve("log"));
    FollowedLogs demand = demand(SETTINGS);
    demand.poll();
    stop.request();
    log.open("/late").writeTo(folder.resolve("log"));

    assertThatThrownBy(demand::poll).isInstanceOf(CancellationException.class);
    assertThat(reads(demand.checkpoint().orElseThrow().demand())).isEqualTo(Map.of("/a", 1));
  }

  @Test
  void readsACheckpointOfVersion1() throws IOException {
    Checkpoint checkpoint =
        Checkpoint.read(
            "fixture", () -> getClass().getResourceAsStream("/formats/checkpoint-1.json"));

    assertThat(checkpoint.bookmarks())
        .containsExactly(
            new Bookmark(
                "2026-01-01 10:00:00,000 INFO", 4096, 30, 1767261630000L, 0, 1767261640000L));
    assertThat(checkpoint.demand().window())
        .isEqualTo(new Window(AuditLines.START, Duration.ofSeconds(10), 4));
    assertThat(reads(checkpoint.demand())).isEqualTo(Map.of("/a", 7));
    assertThat(checkpoint.demand().files().get(0).otherPath()).isEqualTo("/a/b");
    assertThat(checkpoint.demand().files().get(0).series().slot(1)).isEqualTo(3);
  }

  @Test
  void warnsOfItsLogsAsARunDoesButOnlyOnce() throws IOException {
    clock.set(AuditLines.START.plusSeconds(1));
    new AuditLines().open("/a").writeTo(folder.resolve("log"));
    FollowedLogs demand =
        demand(
            Settings.defaults()
                .with(Keys.LOG_TIME_ZONE, "UTC")
                .with(Keys.CLIENT_TRACE, "/logs/trace"));
    demand.poll();

    demand.current(() -> false);
    demand.current(() -> false);

    assertThat(said).filteredOn(line -> line.contains("no HDFS_READ")).hasSize(1);
  }

  @Test
  void readsAStatusOfVersion1() throws IOException {
    DaemonStatus status =
        DaemonStatus.read(
            "fixture", () -> getClass().getResourceAsStream("/formats/status-1.json"));

    assertThat(status.role()).isEqualTo(Role.ACTIVE);
    assertThat(status.logLag()).contains(Duration.ofSeconds(4));
    assertThat(status.rounds().get(0).review().gain()).isEqualTo(1.5);
    assertThat(status.isSilent(status.updated().plusSeconds(60))).isFalse();
    assertThat(status.isSilent(status.updated().plusSeconds(600))).isTrue();
  }

  private FollowedLogs demand(Settings settings) {
    return new FollowedLogs(
        new LogFinder(new Configuration(false)),
        List.of(folder.resolve("log").toString()),
        RunContext.of(settings, clock, said::add, stop));
  }

  private static Checkpoint saved(FollowedLogs demand) throws IOException {
    demand.poll();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    demand.checkpoint().orElseThrow().write(bytes);
    return Checkpoint.read("saved", () -> new ByteArrayInputStream(bytes.toByteArray()));
  }

  private static Map<String, Integer> reads(Demand demand) {
    return demand.files().stream()
        .collect(Collectors.toMap(FileReads::path, file -> (int) file.series().total()));
  }

  @Test
  void theOldLinesOfALogThatIsHoursAheadDoNotPassForThePresent() throws IOException {
    new AuditLines().at(100).open("/old").at(8 * 3600).open("/now").writeTo(folder.resolve("log"));

    assertThatThrownBy(() -> current(demand(SETTINGS)))
        .hasMessageContainingAll("ahead of", "--log-time-zone");
  }

  private static Demand current(FollowedLogs demand) {
    demand.poll();
    return demand.current(() -> false);
  }
}
