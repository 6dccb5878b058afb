package io.hdfslbm.reads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.Window;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadHistoryTest {
  private static final Settings MINUTE = Settings.defaults().with(Keys.WINDOW, "60s");

  private ReadHistory history = ReadHistory.ofWindow(MINUTE);

  @Test
  void alignsSlotsToTheEpochAndUsesAsMuchLogAsThereIs() {
    open(1009, "/a");
    open(1010, "/a");
    open(1019, "/a");
    history.accept(AuditEvent.other(1_035_000));

    Demand demand = history.lastWindow();

    assertThat(demand.window())
        .isEqualTo(new Window(Instant.ofEpochSecond(1000), Duration.ofSeconds(10), 4));
    assertThat(dense(demand)).containsExactly(1, 2, 0, 0);
  }

  @Test
  void keepsTheLastWindowEvenIfLinesAreOutOfOrder() {
    open(0, "/old");
    open(49, "/a");
    open(100, "/a");
    open(50, "/a");
    open(75, "/a");
    open(10, "/old");

    assertThat(reads()).containsOnlyKeys("/a");
    assertThat(dense(history.lastWindow())).containsExactly(1, 0, 1, 0, 0, 1);
  }

  @Test
  void holdsNoMoreThanAWindowAndAHalfOfALongLog() {
    for (int second = 0; second < 10_000; second++) {
      open(second, "/file" + second);
      assertThat(history.filesHeld()).isLessThanOrEqualTo(90);
    }
  }

  @Test
  void keepsTheHeavyHittersAmongFilesReadOnceAndCountsTheRest() {
    history = ReadHistory.ofWindow(MINUTE.with(Keys.MAX_FILES, "100"));
    for (int i = 0; i < 10_000; i++) {
      open(0, "/once/" + i);
      open(0, i < 5000 ? "/early" : "/late");
      assertThat(history.filesHeld()).isLessThanOrEqualTo(100);
    }
    event(Kind.RENAME, "/late", "/renamed");

    assertThat(reads().get("/early")).isEqualTo(5000);
    assertThat(reads().get("/renamed")).isBetween(4999L, 5000L);
    assertThat(history.lastWindow().readsLeftOut())
        .isGreaterThan(9900)
        .isEqualTo(20_000 - history.lastWindow().reads());
  }

  @Test
  void followsAFileAndItsFoldersThroughRenames() {
    open(0, "/tmp/job/part");
    open(0, "/tmp/job2/part");
    event(Kind.RENAME, "/tmp/job/part", "/tmp/job/part-0");
    event(Kind.RENAME_OVER, "/tmp/job", "/table/day=1");
    event(Kind.RENAME, "/table", "/warehouse");
    open(1, "/warehouse/day=1/part-0");

    assertThat(reads()).isEqualTo(Map.of("/warehouse/day=1/part-0", 2L, "/tmp/job2/part", 1L));
  }

  @Test
  void aFileWhoseReadsEndWithARenameIsRetiredUntilItIsReadAgain() {
    history = ReadHistory.ofWindow(Settings.defaults());
    IntStream.range(0, 100).forEach(second -> open(second, "/t/hot"));
    open(0, "/t/rarely");
    event(Kind.RENAME, "/t", "/old");
    history.accept(AuditEvent.other(130_000));
    assertThat(reads()).containsOnlyKeys("/old/hot", "/old/rarely");

    history.accept(AuditEvent.other(200_000));
    assertThat(reads()).containsOnlyKeys("/old/rarely");

    open(201, "/old/hot");
    assertThat(reads()).containsEntry("/old/hot", 101L);
  }

  @Test
  void resetsOnDeleteAndOverwrite() {
    List.of("/d/a", "/d/sub/b", "/d2/c", "/d-x", "/created", "/replaced")
        .forEach(path -> open(0, path));
    event(Kind.DELETE, "/d", "");
    event(Kind.CREATE, "/created", "");
    event(Kind.RENAME_OVER, "/never-read", "/replaced");
    open(1, "/created");

    assertThat(reads()).isEqualTo(Map.of("/d2/c", 1L, "/d-x", 1L, "/created", 1L));
  }

  @Test
  void renamesIntoAFolderThatIsKnownToExist() {
    open(0, "/d/other");
    open(0, "/a");
    event(Kind.RENAME, "/a", "/d");

    assertThat(reads()).containsOnlyKeys("/d/other", "/d/a");
  }

  @Test
  void learnsThatADestinationWasAFolder() {
    List.of("/a", "/b", "/c").forEach(path -> open(0, path));
    event(Kind.RENAME, "/a", "/d");
    event(Kind.RENAME, "/b", "/d");
    event(Kind.RENAME, "/c", "/e");
    open(1, "/e/c");

    assertThat(reads()).isEqualTo(Map.of("/d/a", 1L, "/d/b", 1L, "/e/c", 2L));
  }

  @Test
  void appliesLaterEventsToAFileThatWentIntoAFolder() {
    List.of("/in/f", "/in/g", "/s/data/p", "/s/data/data/p").forEach(path -> open(0, path));
    event(Kind.RENAME, "/in/f", "/dir");
    event(Kind.CREATE, "/dir/f", "");
    event(Kind.RENAME, "/in/g", "/d2");
    event(Kind.RENAME, "/d2/g", "/final");
    event(Kind.RENAME, "/s/data", "/t");

    assertThat(reads()).isEqualTo(Map.of("/final", 1L, "/t/p", 1L, "/t/data/p", 1L));
  }

  @Test
  void ignoresTheNameNodesReadsOfTheProfile() {
    open(0, "/system/lbm/profile.json");

    assertThat(reads()).isEmpty();
  }

  @Test
  void offersBothPathsWhereTheLogCannotTell() {
    open(0, "/src/a");
    event(Kind.RENAME, "/src", "/x/d");
    event(Kind.RENAME_OVER, "/x", "/y");

    assertThat(history.lastWindow().files())
        .extracting(FileReads::path, FileReads::otherPath)
        .containsExactly(tuple("/y/d/a", "/y/d/src/a"));
  }

  @Test
  void mergesTheRawSpellingOfAPath() {
    List.of("/a", "/.reserved/raw/a", "//a/", "/.reserved/rawer").forEach(path -> open(0, path));

    assertThat(reads()).isEqualTo(Map.of("/a", 3L, "/.reserved/rawer", 1L));
  }

  @Test
  void filtersReadsByUserButFollowsEveryonesRenames() {
    history =
        ReadHistory.ofWindow(
            MINUTE
                .with(Keys.INCLUDE_USER, "hive,etl")
                .with(Keys.EXCLUDE_USER, "hive/backup@EXAMPLE.COM"));
    for (String user : List.of("etl", "etl2", "hive/gw@EXAMPLE.COM", "hive/backup@EXAMPLE.COM")) {
      history.accept(AuditEvent.of(0, Kind.OPEN, user, "/a", ""));
    }
    event(Kind.RENAME, "/a", "/b");

    assertThat(reads()).isEqualTo(Map.of("/b", 2L));
  }

  @ParameterizedTest
  @CsvSource({"1ms,2h", "1h,1m"})
  void refusesAWindowOfTooManyOrTooFewSlots(String slot, String window) {
    assertThatThrownBy(
            () -> ReadHistory.ofWindow(MINUTE.with(Keys.SLOT, slot).with(Keys.WINDOW, window)))
        .hasMessageContaining("1 to 100,000 slots");
  }

  private void open(long second, String path) {
    history.accept(AuditEvent.of(1000 * second, Kind.OPEN, "etl", path, ""));
  }

  private void event(Kind kind, String path, String destination) {
    history.accept(AuditEvent.of(0, kind, "", path, destination));
  }

  private Map<String, Long> reads() {
    return history.lastWindow().files().stream()
        .collect(Collectors.toMap(FileReads::path, file -> (long) file.series().total()));
  }

  private static long[] dense(Demand demand) {
    long[] reads = new long[demand.window().slots()];
    Series series = demand.files().get(0).series();
    IntStream.range(0, series.size()).forEach(i -> reads[series.slot(i)] = (long) series.reads(i));
    return reads;
  }
}
