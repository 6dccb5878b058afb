package io.hdfslbm.audit.follow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.ManualClock;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogFollowerTest {
  private static final Duration MAX_AGE = Duration.ofMinutes(15);

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(AuditLines.START.plusSeconds(60));
  private final List<String> opens = new ArrayList<>();
  private final List<String> said = new ArrayList<>();
  private int written;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "audit.log.1",
        "audit.log.2026-01-01",
        "audit.log-20260101",
        "audit-2026-01-01.log"
      })
  void readsTheTailOfALogThatWasRenamedThoughOnlyTheLiveNameWasGiven(String rotated)
      throws IOException {
    LogFollower follower = follower("audit.log");
    append("audit.log", 20);
    Files.writeString(folder.resolve("audit-ns2.log"), new AuditLines().open("/other").toString());
    poll(follower);
    append("audit.log", 3);
    Files.move(folder.resolve("audit.log"), folder.resolve(rotated));
    append("audit.log", 2);
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).isEmpty();
  }

  @Test
  void waitsForTheRestOfAHalfWrittenLine() throws IOException {
    LogFollower follower = follower("log");
    String line = new AuditLines().open("/whole/path").toString();
    int cut = line.indexOf("\tperm");
    write("log", line.substring(0, cut));
    poll(follower);
    assertThat(opens).isEmpty();

    write("log", line.substring(cut));
    poll(follower);
    assertThat(opens).containsExactly("/whole/path");
    assertThat(follower.state().lines()).isEqualTo(new LineCounts(1, 0, null));
  }

  @Test
  void passesTheZerosThatAWriterLeavesAfterATruncation() throws IOException {
    LogFollower follower = follower("log");
    append("log", 50);
    poll(follower);
    Files.write(folder.resolve("log"), new byte[(int) Files.size(folder.resolve("log"))]);
    append("log", 20);
    poll(follower);
    append("log", 1);
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).isEmpty();
  }

  @Test
  void aTruncationInTheMiddleOfAReadMixesNothingUp() throws IOException {
    LogFollower follower = follower("log");
    append("log", 3000);
    follower.poll(
        event -> {
          opens.add(event.path());
          if (opens.size() == 1) {
            try {
              Files.copy(folder.resolve("log"), folder.resolve("log.1"));
              Files.write(folder.resolve("log"), new byte[0]);
              append("log", 3000);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        });
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
  }

  @Test
  void doesNotExpandACompressedLogAgainWhenItIsRenamed() throws IOException {
    LogFollower follower = follower("log");
    append("log.1", 3000);
    compress("log.1", 1);
    poll(follower);
    // Its end is spoilt, so another pass over it would draw a warning.
    byte[] zipped = Files.readAllBytes(folder.resolve("log.1.gz"));
    zipped[zipped.length - 6]++;
    Files.delete(folder.resolve("log.1.gz"));
    Files.write(folder.resolve("log.2.gz"), zipped);
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).isEmpty();
  }

  @Test
  void leavesLogsFromBeforeTheWindowUnread() throws IOException {
    write("log.1", new AuditLines().open("/ancient").toString());
    Files.setLastModifiedTime(
        folder.resolve("log.1"), FileTime.from(clock.instant().minus(Duration.ofDays(1))));
    append("log", 1);
    poll(follower("log"));

    assertThat(opens).isEqualTo(allWritten());
  }

  @Test
  void warnsOnceOfAMissingLogAndReadsTheOthers() throws IOException {
    LogFollower follower = follower("log", "standby.log");
    append("log", 1);
    poll(follower);
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).singleElement().asString().contains("no audit log is at", "standby.log");
  }

  @ParameterizedTest
  @CsvSource({"-7200,2h behind", "19800,5h 30m ahead of"})
  void saysThatALogIsHoursOff(int seconds, String words) throws IOException {
    LogFollower follower = follower("log");
    write("log", new AuditLines().at(60 + seconds).open("/a").toString());
    poll(follower);

    assertThatThrownBy(() -> follower.state().checkCurrent(clock.instant(), MAX_AGE))
        .hasMessageContainingAll(words, "--log-time-zone");
    assertThat(said).singleElement().asString().contains(words);
  }

  @Test
  void aSilentLogMeansUnknownDemand() throws IOException {
    LogFollower follower = follower("log");
    write("log", "");
    poll(follower);
    assertThatThrownBy(() -> follower.state().checkCurrent(clock.instant(), MAX_AGE))
        .hasMessageContaining("has no events");

    append("log", 1);
    poll(follower);
    follower.state().checkCurrent(clock.instant(), MAX_AGE);
    assertThatThrownBy(
            () -> follower.state().checkCurrent(clock.instant().plusSeconds(7200), MAX_AGE))
        .hasMessageContaining("silent for 2h");
  }

  @Test
  void oneStampFromTheFutureIsLeftOut() throws IOException {
    LogFollower follower = follower("log");
    write("log", new AuditLines().at(1e9).open("/future").toString());
    append("log", 1);
    poll(follower);

    assertThat(opens).isEqualTo(allWritten());
    follower.state().checkCurrent(clock.instant(), MAX_AGE);
  }

  /**
   * Two NameNodes write, in any pieces, while their logs are rotated in every way and we restart.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20})
  void noEventIsLostOrCountedTwice(int seed) throws IOException {
    Random random = new Random(seed);
    LogFollower follower = follower("nn0.log", "nn1.log");
    for (int step = 0; step < 120; step++) {
      String live = "nn" + random.nextInt(2) + ".log";
      String lines = lines(random.nextInt(4) == 0 ? 40 : random.nextInt(3));
      int cut = random.nextInt(lines.length() + 1);
      write(live, lines.substring(0, cut));
      maybePoll(follower, random);
      write(live, lines.substring(cut));
      String rotated = live + "." + step;
      switch (random.nextInt(8)) {
        case 0 -> Files.move(folder.resolve(live), folder.resolve(rotated));
        case 1 -> {
          byte[] content = Files.readAllBytes(folder.resolve(live));
          Files.write(
              folder.resolve(rotated), Arrays.copyOf(content, random.nextInt(content.length + 1)));
          maybePoll(follower, random);
          Files.write(folder.resolve(rotated), content);
          maybePoll(follower, random);
          Files.write(folder.resolve(live), new byte[0]);
        }
        case 2 -> {
          LogFollower restarted = follower("nn0.log", "nn1.log");
          restarted.resume(follower.bookmarks(), AuditLines.START);
          follower = restarted;
        }
        default -> {}
      }
      if (Files.exists(folder.resolve(rotated)) && random.nextBoolean()) {
        maybePoll(follower, random);
        compress(rotated, random.nextDouble());
        maybePoll(follower, random);
        compress(rotated, 1);
      }
    }
    poll(follower);

    assertThat(opens).containsExactlyInAnyOrderElementsOf(allWritten());
  }

  @Test
  void tellsLogsApartThatStartWithTheSameBanner() throws IOException {
    LogFollower follower = follower("log");
    for (int file = 1; file <= 2; file++) {
      write("log", "Welcome to this container.\n".repeat(100));
      poll(follower);
      append("log", 30);
      poll(follower);
      Files.move(folder.resolve("log"), folder.resolve("log." + file));
    }

    assertThat(opens).isEqualTo(allWritten());
  }

  @Test
  void warnsWhenOneOfSeveralLogsFallsSilent() throws IOException {
    LogFollower follower = follower("active.log", "observer.log");
    append("observer.log", 1);
    clock.advance(Duration.ofMinutes(30));
    write("active.log", new AuditLines().at(1860).open("/a").toString());
    poll(follower);

    assertThat(said).singleElement().asString().contains("observer.log fell silent 30m ago");
  }

  @Test
  void warnsOfASilentLogWithinAGlobButNotOfRotatedCopies() throws IOException {
    LogFollower follower = follower("*");
    for (String name : List.of("nn1.log", "nn2.log.1", "nn2-2026-01-01.log", "nn2.log.20260101")) {
      append(name, 1);
    }
    write("standby.log", new AuditLines().command("getfileinfo", "/a", null).toString());
    poll(follower);
    clock.advance(Duration.ofMinutes(30));
    write("nn2.log", new AuditLines().at(1860).open("/a").toString());
    poll(follower);

    assertThat(said).singleElement().asString().contains("nn1.log fell silent 30m ago");
  }

  @Test
  void aFolderBesideTheLogThatCannotBeListedIsNotInTheWay() throws IOException {
    Path archive = Files.createDirectory(folder.resolve("audit-archive"));
    // Root may list any folder, but nobody can list a loop.
    Files.createSymbolicLink(archive.resolve("loop"), archive);
    append("audit.log", 1);
    poll(follower("audit.log"));

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).isEmpty();
  }

  @Test
  void aLostAndFoundThatCannotBeListedIsNotInTheWay() throws IOException {
    Files.createSymbolicLink(folder.resolve("lost+found"), folder);
    append("audit.log", 1);
    poll(follower(""));

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"P1D,0", "PT1M,1"})
  void goesOnWhenRotatedLogsPileUpAndWarnsIfTheyAreOfTheWindow(Duration age, int warnings)
      throws IOException {
    for (int copy = 1; copy <= LogFinder.MAX_FILES; copy++) {
      Files.setLastModifiedTime(
          Files.createFile(folder.resolve("log." + copy)),
          FileTime.from(clock.instant().minus(age)));
    }
    append("log", 1);
    poll(follower("log"));

    assertThat(opens).isEqualTo(allWritten());
    assertThat(said).hasSize(warnings).allMatch(line -> line.contains("only the newest 4,096"));
  }

  private LogFollower follower(String... names) {
    return new LogFollower(
        new LogFinder(new Configuration(false)),
        Arrays.stream(names).map(name -> folder.resolve(name).toString()).toList(),
        new LogClock(ZoneOffset.UTC, "auto"),
        Duration.ofHours(2),
        clock,
        said::add);
  }

  private void maybePoll(LogFollower follower, Random random) {
    if (random.nextBoolean()) {
      poll(follower);
    }
  }

  private void poll(LogFollower follower) {
    follower.poll(event -> opens.add(event.path()));
  }

  private String lines(int count) {
    AuditLines lines = new AuditLines();
    for (int i = 0; i < count; i++, written++) {
      lines.at(written / 1000.0).open("/" + written);
    }
    return lines.toString();
  }

  private void append(String name, int count) throws IOException {
    write(name, lines(count));
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(
        folder.resolve(name), text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    Files.setLastModifiedTime(folder.resolve(name), FileTime.from(clock.instant()));
  }

  /** Writes this share of the compressed copy. Once that is whole, the original goes. */
  private void compress(String name, double share) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      Files.copy(folder.resolve(name), out);
    }
    Files.write(
        folder.resolve(name + ".gz"),
        Arrays.copyOf(zipped.toByteArray(), (int) (share * zipped.size())));
    if (share == 1) {
      Files.delete(folder.resolve(name));
    }
  }

  private List<String> allWritten() {
    return IntStream.range(0, written).mapToObj(i -> "/" + i).toList();
  }
}
