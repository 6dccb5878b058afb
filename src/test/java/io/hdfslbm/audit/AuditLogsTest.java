package io.hdfslbm.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.LbmException;
import io.hdfslbm.audit.parse.ApacheLayout;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.audit.parse.LineReader;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.audit.parse.Timestamps;
import io.hdfslbm.testing.AuditLines;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuditLogsTest {
  @TempDir Path folder;

  private final List<AuditEvent> events = new ArrayList<>();
  private final List<String> said = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/plain",
        "/café/données",
        "/say \"hi\"",
        "/a b=c",
        "/tab\there",
        "/x\tdst=/y",
        "/new\nline",
        "/back\\u0041slash",
        "/😀",
        "/t%2C1"
      })
  void readsPathsAsTheClientTypedThem(String path) throws IOException {
    read(new AuditLines().at(1.5).open(path).command("rename", path, path + "2"));

    long millis = AuditLines.START.toEpochMilli() + 1500;
    assertThat(events)
        .containsExactly(
            new AuditEvent(millis, Kind.OPEN, "etl", "/192.0.2.7".hashCode(), path, "", 1, null),
            AuditEvent.of(millis, Kind.RENAME, "", path, path + "2"));
  }

  @Test
  void tellsTheCommandsApart() throws IOException {
    read(
        new AuditLines()
            .open("/a")
            .at(1)
            .denied("open", "/a")
            .at(2)
            .denied("delete", "/a")
            .at(3)
            .command("getfileinfo", "/a", null)
            .at(4)
            .command("createSnapshot", "/a", null)
            .command("create", "/a", null)
            .command("delete", "/a", null)
            .command("rename (options=[OVERWRITE])", "/a", "/b")
            .command("rename (options=[TO_TRASH])", "/b", "/user/etl/.Trash/Current/b")
            .at(5)
            .command("datanodeReport", null, null));

    assertThat(events)
        .extracting(AuditEvent::kind)
        .containsExactly(
            Kind.OPEN,
            Kind.OTHER,
            Kind.OTHER,
            Kind.OTHER,
            Kind.OTHER,
            Kind.CREATE,
            Kind.DELETE,
            Kind.RENAME_OVER,
            Kind.TRASH,
            Kind.OTHER);
  }

  @Test
  void theLastEventHasTheLogsLastTimeThoughFewOthersAreKept() throws IOException {
    AuditLines lines = new AuditLines().open("/a");
    IntStream.rangeClosed(1, 150)
        .forEach(i -> lines.at(i / 100.0).command("getfileinfo", "/a", null));
    read(lines);

    assertThat(events)
        .extracting(event -> event.epochMillis() - AuditLines.START.toEpochMilli())
        .containsExactly(0L, 1000L, 1500L);
  }

  @Test
  void takesTheEffectiveUser() throws IOException {
    read(
        new AuditLines()
            .by("report (auth:PROXY) via hive/gw@EXAMPLE.COM (auth:KERBEROS)")
            .open("/a")
            .by("bare")
            .open("/a"));

    assertThat(events).extracting(AuditEvent::user).containsExactly("report", "bare");
  }

  @Test
  void countsAWebHdfsReadOnceAndLaterReadsToo() throws IOException {
    read(
        new AuditLines()
            .via("webhdfs")
            .open("/a")
            .open("/unfollowed")
            .via("rpc")
            .at(0.1)
            .open("/a")
            .open("/a")
            .at(60)
            .open("/unfollowed"));

    assertThat(opens()).containsExactly("/a", "/unfollowed", "/a", "/unfollowed");
  }

  @Test
  void mergesRotatedAndConcurrentLogsByTimeWhateverTheirNames() throws IOException {
    new AuditLines().at(4).open("/4b").at(6).open("/6").writeTo(folder.resolve("hdfs-audit.log"));
    Files.write(
        folder.resolve("hdfs-audit.log.1.gz"),
        gzip(new AuditLines().at(1).open("/1").at(4).open("/4a").toString()));
    Files.createDirectory(folder.resolve("observer"));
    new AuditLines().at(2).open("/2").at(5).open("/5").writeTo(folder.resolve("observer/audit"));
    Files.writeString(folder.resolve(".hdfs-audit.log.crc"), "not a log");

    assertThat(read(folder.toString())).isEqualTo(new LineCounts(6, 0, null));
    assertThat(opens()).containsExactly("/1", "/2", "/4a", "/4b", "/5", "/6");
  }

  @Test
  void readsAFileOnceHoweverOftenItIsNamed() throws IOException {
    AuditLines lines = new AuditLines().open("/a");
    Path log = lines.writeTo(folder.resolve("audit [10:00].log"));
    Files.createSymbolicLink(folder.resolve("current"), log);
    Files.write(folder.resolve("audit [10:00].log.gz"), gzip(lines.toString()));

    read(
        log.toString(),
        folder.toString(),
        folder + "/audit*",
        folder.getParent() + "/" + folder.getFileName() + "*/{current,none}",
        "file://" + folder);

    assertThat(opens()).containsExactly("/a");
  }

  @Test
  void readsACompressedLogBesideANewerOneOfTheSameName() throws IOException {
    Files.write(folder.resolve("log.1.gz"), gzip(new AuditLines().open("/old").toString()));
    new AuditLines().at(9).open("/new").writeTo(folder.resolve("log.1"));

    read(folder.toString());

    assertThat(opens()).containsExactly("/old", "/new");
  }

  @Test
  void followsTheClockThroughTheHourThatRepeatsInAutumn() {
    Timestamps stamps =
        new Timestamps(new LogClock(ZoneId.of("Europe/Paris"), "auto"), 0, Timestamps.NONE);

    assertThat(
            Stream.of("02:30", "02:59", "02:58", "02:00", "02:45", "03:00")
                .map(time -> ("2026-10-25 " + time + ":00,000").getBytes(UTF_8))
                .map(
                    line ->
                        Instant.ofEpochMilli(stamps.parse(line, 0, line.length))
                            .toString()
                            .substring(11, 16)))
        .containsExactly("00:30", "00:59", "00:58", "01:00", "01:45", "02:00");
  }

  @Test
  void readsEveryMemberOfAConcatenatedGzip() throws IOException {
    Path log =
        Files.write(folder.resolve("no-suffix"), gzip(new AuditLines().open("/a").toString()));
    Files.write(log, gzip(new AuditLines().open("/b").toString()), StandardOpenOption.APPEND);

    read(log.toString());

    assertThat(opens()).containsExactly("/a", "/b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsALogThatWindowsSaved(String encoding) throws IOException {
    String text =
        "\uFEFF" + new AuditLines().open("/a").open("/b").toString().replace("\n", "\r\n");

    assertThat(
            read(Files.writeString(folder.resolve("log"), text, Charset.forName(encoding))
                    .toString())
                .malformed())
        .isZero();
    assertThat(opens()).containsExactly("/a", "/b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void anyLineBreakEndsALine(String lineBreak) throws IOException {
    String text = new AuditLines().open("/a", 1000).raw("\n").open("/b").toString();

    assertThat(read(new AuditLines().raw(text.replace("\n", lineBreak))))
        .isEqualTo(new LineCounts(1002, 0, null));
    assertThat(opens()).hasSize(1001);
  }

  @Test
  void countsWhatItCannotReadAndGoesOn() throws IOException {
    String whole = new AuditLines().open("/cut/short").toString();
    LineCounts lines =
        read(
            new AuditLines()
                .open("/a")
                .raw("\n")
                .raw("java.io.IOException: x\n")
                .raw(whole.replace("/cut", "/\\uZZ"))
                .raw(whole.replace("2026-01", "2026-13"))
                .raw("x".repeat(LineReader.MAX_LINE_BYTES) + whole)
                .open("/b")
                .raw(whole.substring(0, whole.indexOf("/short"))));

    assertThat(opens()).containsExactly("/a", "/b");
    assertThat(lines).isEqualTo(new LineCounts(8, 5, folder.resolve("log") + ":3"));
    assertThat(said).singleElement().asString().contains("5 malformed lines", "log:3");
  }

  @Test
  void aListenerThatFailsEndsTheRead() throws IOException {
    Path log = new AuditLines().open("/a", 50_000).writeTo(folder.resolve("log"));
    AuditLogs logs =
        new AuditLogs(
            new LogFinder(new Configuration()).find(List.of(log.toString())),
            new LogClock(ZoneOffset.UTC, "auto"));

    assertThatThrownBy(
            () ->
                logs.read(
                    event -> {
                      throw new IllegalStateException("full");
                    },
                    said::add))
        .hasMessage("full");
  }

  @Test
  void refusesAnEndlessLine() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 0;
          }

          @Override
          public int read(byte[] buffer, int offset, int length) {
            return length;
          }
        };
    AuditLogs logs =
        new AuditLogs(
            List.of(LogFile.ofStream("zeros", URI.create("zeros"), () -> endless)),
            new LogClock(ZoneOffset.UTC, "auto"));

    assertThatThrownBy(() -> logs.read(events::add, said::add))
        .hasMessageContaining("line of over 64.0 MiB");
  }

  @Test
  void namesATruncatedGzip() throws IOException {
    byte[] whole = gzip(new AuditLines().open("/a", 100).toString());
    Path log = Files.write(folder.resolve("cut.gz"), Arrays.copyOf(whole, whole.length / 2));

    assertThatThrownBy(() -> read(log.toString()))
        .isInstanceOf(LbmException.class)
        .hasMessageContainingAll("cut.gz", "whole");
  }

  @Test
  void readsStampsInTheGivenZone() throws IOException {
    Path log = new AuditLines().open("/a").writeTo(folder.resolve("log"));

    new AuditLogs(
            new LogFinder(new Configuration()).find(List.of(log.toString())),
            new LogClock(ZoneId.of("Europe/Paris"), "auto"))
        .read(events::add, said::add);

    assertThat(Instant.ofEpochMilli(events.get(0).epochMillis())).isEqualTo("2026-01-01T09:00:00Z");
  }

  @Property(tries = 2000, seed = "1")
  void noDamageToALineThrowsOrInventsARelativePath(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] line =
        new AuditLines()
            .command(random.nextBoolean() ? "open" : "rename", "/é\\a", "/b")
            .toString()
            .getBytes(UTF_8);
    for (int i = random.nextInt(4); i > 0; i--) {
      line[random.nextInt(line.length)] =
          random.nextBoolean() ? (byte) '\t' : (byte) random.nextInt();
    }
    int end = random.nextBoolean() ? line.length : random.nextInt(line.length);

    LineReader reader = new LineReader(new ByteArrayInputStream(line, 0, end));
    AuditEvent event =
        reader.advance()
            ? new ApacheLayout(
                    new Timestamps(new LogClock(ZoneOffset.UTC, "auto"), 0, Timestamps.NONE))
                .parse(reader)
            : null;

    assertThat(event == null || event.kind() == Kind.OTHER || event.path().startsWith("/"))
        .isTrue();
  }

  private LineCounts read(AuditLines lines) throws IOException {
    return read(lines.writeTo(folder.resolve("log")).toString());
  }

  private LineCounts read(String... patterns) {
    return new AuditLogs(
            new LogFinder(new Configuration()).find(List.of(patterns)),
            new LogClock(ZoneOffset.UTC, "auto"))
        .read(events::add, said::add);
  }

  private List<String> opens() {
    return events.stream()
        .filter(event -> event.kind() == Kind.OPEN)
        .map(AuditEvent::path)
        .toList();
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }
}
