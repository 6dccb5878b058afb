package io.hdfslbm.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Splitter;
import io.airlift.compress.lz4.Lz4HadoopStreams;
import io.airlift.compress.zstd.ZstdOutputStream;
import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.audit.parse.JsonObjects;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same calls, in every form that they reach an admin in. */
class LogFormsTest extends OneLog {
  private static final List<String> PATHS =
      List.of(
          "/plain",
          "/café/données",
          "/say \"hi\"",
          "/a b=c",
          "/x dst=/y",
          "/two  spaces",
          "/tab\there",
          "/new\nline",
          "/back\\u0041slash",
          "/😀",
          "/<b>&amp;]]>",
          "/{\"a\":1}",
          "/#011");

  private static final CompressionCodecFactory CODECS =
      new CompressionCodecFactory(new Configuration());

  /** From a message as the NameNode logs it. */
  @SuppressWarnings("ImmutableEnumChecker")
  private enum Form {
    APACHE(message -> STAMP + LOGGER + message),
    TABS_IN_PREFIX(message -> "[main]\t" + STAMP + "\tINFO\t" + message),
    SYSLOG(
        message ->
            "<134>Mar 14 15:09:27 nn1 hdfs: " + STAMP + LOGGER + message.replace("\t", "#011")),
    FOUR_SPACES(message -> STAMP + LOGGER + message.replace("\t", "    ")),
    ONE_SPACE(message -> STAMP + LOGGER + message.replace("\t", " ")),
    TAB_STOPS(message -> atTabStops(STAMP + LOGGER + message)),
    LOGSTASH(
        message ->
            "{\"@timestamp\": \"2026-03-14T16:09:26.535+01:00\", \"message\": "
                + json(message)
                + "}"),
    DOCKER(
        message ->
            "{\"log\":"
                + json(STAMP.replace("15:", "23:") + LOGGER + message + "\n")
                + ",\"time\":\"2026-03-14T15:09:26.535Z\"}"),
    FLUENT_BIT(message -> "{\"date\":1773540000.0,\"log\":" + json(STAMP + LOGGER + message) + "}"),
    FLUENTD(
        message ->
            "{\"time\":\"2026-03-14T20:00:00Z\",\"log\":" + json(STAMP + LOGGER + message) + "}"),
    SHIPPED_LATE(
        message -> "2026-03-14T20:00:00.123456+00:00 nn1 hdfs: " + STAMP + LOGGER + message),
    SHIPPED_LATE_IN_LOG4JS_SPELLING(
        message -> "2026-03-14 20:00:00,123 nn1 " + STAMP + LOGGER + message),
    CONTAINER_RUNTIME(
        message ->
            "2026-03-14T15:09:26.535Z stdout F " + STAMP.replace("15:", "23:") + LOGGER + message),
    BEHIND_WHAT_LOOKS_LIKE_JSON(message -> "[{\"trace\":1}] " + STAMP + LOGGER + message),
    KIBANA(message -> "\"Mar 14, 2026 @ 15:09:26.535\",\"" + message.replace("\"", "\"\"") + "\""),
    IN_ARRAYS(
        message ->
            "{\"logs\":[{\"records\":[{\"timeUnixNano\":\""
                + MILLIS
                + "000000\",\"body\":{\"stringValue\":"
                + json(message)
                + "},\"original\":["
                + json(message)
                + "]}]}]}"),
    ELASTICSEARCH(
        message ->
            "{\"_id\":\"1\",\"_source\":{\"message\":" + json(STAMP + LOGGER + message) + "}}"),
    JSON_STRING(message -> json(STAMP + LOGGER + message)),
    CSV_CELL(message -> "\"" + STAMP + "\",\"" + message.replace("\"", "\"\"") + "\""),
    CSV_ROW(
        message ->
            MILLIS + ",nn1,\"" + (STAMP + LOGGER + message).replace("\"", "\"\"") + "\",hdfs"),
    ANY_NAME_FOR_THE_TIME(
        message -> "{\"uptime\":7,\"logtime\":" + MILLIS + ",\"body\":" + json(message) + "}"),
    AFTER_A_HOLE(message -> "\0".repeat(600) + STAMP + LOGGER + message),
    JSON_BEHIND_SYSLOG(
        message ->
            "Mar 14 15:09:27 nn1 hdfs: {\"timeMillis\":"
                + MILLIS
                + ",\"message\":"
                + json(message)
                + "}"),
    LOG4J2_JSON(
        message ->
            "{\n  \"instant\" : {\n    \"epochSecond\" : "
                + MILLIS / 1000
                + ",\n    \"nanoOfSecond\" : 535000000\n  },\n  \"message\" : "
                + json(message)
                + "\n}"),
    LOG4J_XML(
        message ->
            "<log4j:event logger=\"a\" timestamp=\""
                + MILLIS
                + "\">\n<log4j:message><![CDATA["
                + message.replace("]]>", "]]>]]&gt;<![CDATA[")
                + "]]></log4j:message>\n</log4j:event>\n"),
    LOG4J2_XML(
        message ->
            "<Event level=\"INFO\"><Instant epochSecond=\""
                + MILLIS / 1000
                + "\" nanoOfSecond=\"535000000\"/><Message>"
                + StringEscapeUtils.escapeXml10(message)
                + "</Message></Event>"),
    HIVE(
        message ->
            MILLIS
                + "\u0001"
                + Stream.of("ugi", "cmd", "src", "dst", "ip")
                    .map(name -> field(message, name))
                    .collect(Collectors.joining("\u0001"))),
    FIELDS(
        message ->
            "{\"timestamp\":"
                + MILLIS
                + Stream.of("allowed", "ugi", "cmd", "src", "dst")
                    .map(name -> ",\"" + name + "\":" + json(field(message, name)))
                    .collect(Collectors.joining())
                + "}");

    final UnaryOperator<String> line;

    Form(UnaryOperator<String> line) {
      this.line = line;
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyFormGivesTheSameEvents(Form form) throws IOException {
    List<AuditEvent> expected = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    for (String path : PATHS) {
      text.append(form.line.apply(message("open", path, null))).append('\n');
      text.append(form.line.apply(message("rename (options=[OVERWRITE])", "/from here", path)))
          .append('\n');
      expected.add(AuditEvent.of(MILLIS, Kind.OPEN, "report", path, ""));
      expected.add(AuditEvent.of(MILLIS, Kind.RENAME_OVER, "", "/from here", path));
    }

    assertThat(read(text.toString()).malformed()).isZero();
    assertThat(events)
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("client")
        .isEqualTo(expected);
  }

  @Test
  void linesThatRanTogetherOrHaveAnUnknownSeparatorAreMalformedAndARepeatCounts()
      throws IOException {
    String line = Form.APACHE.line.apply(message("open", "/a/b", null));
    String denied = line.replace("=true", "=false");
    LineCounts lines =
        read(
            String.join(
                "\n",
                line + line,
                line.substring(0, line.indexOf("/b")) + denied,
                denied.replace("false\t", "false, "),
                "Mar 14 15:09:26 nn1 hdfs: message repeated 5 times: [ " + line + "]"));

    assertThat(lines.malformed()).isEqualTo(3);
    assertThat(events).extracting(AuditEvent::count).containsExactly(5L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bz2", "deflate", "snappy", "zst"})
  void readsFilesThatWereJoinedAndRefusesWhatTrailsThem(String kind) throws IOException {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    byte[] line = (Form.APACHE.line.apply(message("open", "/a", null)) + "\n").getBytes(UTF_8);
    for (int i = 0; i < 3; i++) {
      try (OutputStream out = compressed(kind, joined)) {
        out.write(line);
      }
    }
    assertThat(read(joined.toByteArray()).read()).isEqualTo(3);

    joined.write(line);
    assertThatThrownBy(() -> read(joined.toByteArray())).isInstanceOf(LbmException.class);
  }

  @Test
  void keepsTheLineAfterATarHeaderOrACrashAndCountsWhatCameBefore() throws IOException {
    String line = Form.APACHE.line.apply(message("open", "/a", null)) + "\n";
    byte[] log =
        (line + line.replace("/a", "/cut").substring(0, 120) + "\0".repeat(99) + line)
            .getBytes(UTF_8);
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(compressed("gz", archive))) {
      TarArchiveEntry entry = new TarArchiveEntry("hdfs-audit.log");
      entry.setSize(log.length);
      tar.putArchiveEntry(entry);
      tar.write(log);
      tar.closeArchiveEntry();
    }

    assertThat(read(archive.toByteArray()).firstMalformed()).endsWith("log:1");
    assertThat(events).extracting(AuditEvent::path).containsExactly("/a", "/a");
  }

  @Test
  void aLogThatIsNewestFirstKeepsItsReadsAndSaysSo() throws IOException {
    AuditLines log = new AuditLines();
    for (int i = 2 * ReorderBuffer.EVENTS; i > 0; i--) {
      log.at(i).open("/a");
    }
    Cli top =
        Cli.run(
            "top",
            "--format",
            "json",
            "--audit-log",
            log.at(0).command("create", "/a", null).writeTo(folder.resolve("log")),
            Files.copy(folder.resolve("log"), folder.resolve("copy")));

    assertThat(top.json().at("/files/0/reads").asInt()).isEqualTo(4 * ReorderBuffer.EVENTS);
    assertThat(top.err()).contains("far out of order", "If one is a copy");
  }

  @Test
  void countsRangersReadsAndNothingElse() throws IOException {
    String template =
        "{\"repoType\":%d,\"reqUser\":\"etl\",\"evtTime\":\"2026-03-14 15:09:26.535\",\"access\":\"%s\",\"resource\":\"/a\\\\n\",\"action\":\"read\",\"result\":%d,\"event_count\":%d}";
    List<String> objects =
        List.of(
            template.formatted(1, "READ", 1, 3),
            template.formatted(1, "open", 1, 1),
            template.formatted(1, "READ", 0, 1),
            template.formatted(1, "listStatus", 1, 1),
            template.formatted(1, "READ_EXECUTE", 1, 1),
            template.formatted(2, "read", 1, 1));
    for (String log :
        List.of(
            String.join("\n", objects),
            objects.toString(),
            "[\n  " + String.join(",\n  ", objects) + "\n]")) {
      events.clear();
      assertThat(read(log).malformed()).isZero();
      assertThat(events)
          .extracting(AuditEvent::path, AuditEvent::count)
          .containsExactly(tuple("/a\\n", 3L), tuple("/a\\n", 1L));
    }
  }

  @Test
  void countsEachEventOfOneObjectOnce() throws IOException {
    String hit = Form.ELASTICSEARCH.line.apply(message("open", "/a", null));

    read("{\"hits\":{\"hits\":[" + hit + "," + hit + "," + hit.replace("src=/a", "src=/b") + "]}}");

    assertThat(events).extracting(AuditEvent::path).containsExactly("/a", "/a", "/b");
  }

  @Test
  void leavesOutRangersReadsOnlyWhileTheNameNodeLogsItsOwn() throws IOException {
    String check =
        "{\"reqUser\":\"etl\",\"evtTime\":\"2026-03-14 %s\",\"access\":\"READ\",\"resource\":\"%s\",\"result\":1}\n";
    Files.writeString(
        folder.resolve("spool"),
        check.formatted("14:00:00.000", "/before")
            + check.formatted("15:09:26.530", "/a")
            + check.formatted("16:00:00.000", "/after"));

    read(Form.APACHE.line.apply(message("open", "/a", null)));

    assertThat(events).extracting(AuditEvent::path).containsExactly("/before", "/a", "/after");
    assertThat(said).anyMatch(line -> line.contains("left out 1 read in Ranger's audit"));
  }

  @Test
  void readsEveryFileOfAZipArchiveAndKnowsItForARotatedCopy() throws IOException {
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(archive)) {
      for (String name : List.of("a", "b")) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(Form.APACHE.line.apply(message("open", "/" + name, null)).getBytes(UTF_8));
      }
    }

    assertThat(read(archive.toByteArray()).malformed()).isZero();
    assertThat(events).extracting(AuditEvent::path).containsExactly("/a", "/b");
    assertThatThrownBy(() -> read(Arrays.copyOf(archive.toByteArray(), 80)))
        .isInstanceOf(LbmException.class);
    assertThat(Rotation.copiesOf("/logs/audit.log"))
        .accepts("audit-2026-03-14_14-25-00.[1].log.zip");
  }

  @Test
  void readsTheClientTraceOfEachHadoopLine() throws IOException {
    String rest =
        "bytes: 66048, op: HDFS_READ, cliID: DFSClient_NONMAPREDUCE_1_1, offset: 0, srvID: 5b2f-11, blockid: BP-1-127.0.0.1-17:blk_-9223372036854775791_1001, duration(ns): 5";
    String start =
        STAMP + " DEBUG DataNode.clienttrace: src: /192.0.2.1:9866, dest: /192.0.2.7:4000, ";
    assertThat(
            read(start
                    + rest
                    + "\n"
                    + start
                    + "volume: , "
                    + rest
                    + "\n"
                    + start
                    + rest.replace("HDFS_READ", "HDFS_WRITE"))
                .malformed())
        .isZero();

    BlockRead read =
        new BlockRead(
            new BlockRead.Replica("BP-1-127.0.0.1-17", -9223372036854775791L, "5b2f-11", null),
            66048,
            5);
    assertThat(events).extracting(AuditEvent::blockRead).containsExactly(read, read);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gz",
        "bz2",
        "deflate",
        "snappy",
        "lz4",
        "zst",
        "lz4 frames",
        "UTF-16LE",
        "UTF-16BE",
        "X-UTF-32LE-BOM",
        "X-UTF-32BE-BOM"
      })
  void knowsACodecOrAnEncodingByTheContent(String kind) throws IOException {
    for (int lines : List.of(1, 5000)) {
      String text = (Form.APACHE.line.apply(message("open", "/a", null)) + "\n").repeat(lines);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (OutputStream out = kind.contains("UTF") ? bytes : compressed(kind, bytes)) {
        out.write(text.getBytes(kind.contains("UTF") ? Charset.forName(kind) : UTF_8));
      }
      assertThat(read(bytes.toByteArray())).isEqualTo(new LineCounts(lines, 0, null));
      if (!kind.contains("UTF")) {
        assertThatThrownBy(() -> read(Arrays.copyOf(bytes.toByteArray(), bytes.size() * 2 / 3)))
            .isInstanceOf(LbmException.class);
      }
    }
  }

  @Test
  void putsLinesThatAreOutOfOrderBack() throws IOException {
    List<String> lines =
        new ArrayList<>(
            new AuditLines()
                .command("create", "/a", null)
                .at(1)
                .open("/a")
                .at(2)
                .command("rename", "/a", "/b")
                .at(3)
                .open("/b")
                .toString()
                .lines()
                .toList());
    Collections.reverse(lines);
    read(String.join("\n", lines));

    assertThat(events)
        .extracting(AuditEvent::kind)
        .containsExactly(Kind.CREATE, Kind.OPEN, Kind.RENAME, Kind.OPEN);
  }

  @Test
  void aBrokenObjectSwallowsNoOtherLine() throws IOException {
    String good = Form.LOGSTASH.line.apply(message("open", "/a", null));
    LineCounts lines =
        read(
            String.join(
                "\n",
                good.substring(0, 60),
                good,
                good.substring(0, 48),
                good,
                "{\"a\":" + "[".repeat(JsonObjects.MAX_DEPTH),
                good));

    assertThat(events).hasSize(3);
    assertThat(lines).isEqualTo(new LineCounts(6, 3, folder.resolve("log") + ":1"));
  }

  @Test
  void namesAFileThatIsNoAuditLog() throws IOException {
    for (String other :
        List.of("root:x:0:0\n", "<configuration>\n</configuration>\n", "{\"version\": 1}\n")) {
      assertThatThrownBy(() -> read(other)).hasMessageContaining("log is not an audit log");
    }
    assertThatThrownBy(() -> read(message("open", "/a", null)))
        .hasMessageContaining("without a timestamp");
    assertThatThrownBy(() -> read("PK\3\4 and so on")).hasMessageContaining("zip archive");
    assertThatThrownBy(
            () -> read("260314 141000 41 INFO Receiving blk_4 src: /192.0.2.7:3 dest: x"))
        .hasMessageContaining("log is not an audit log");

    Files.writeString(folder.resolve("gc.txt"), "Pause Young 3ms\n");
    read(Form.APACHE.line.apply(message("open", "/a", null)));
    assertThat(said).anyMatch(line -> line.contains("gc.txt is not an audit log"));
  }

  @Test
  void refusesABomb() throws IOException {
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bomb)) {
      byte[] blank = (" ".repeat(1 << 16) + "\n").getBytes(UTF_8);
      for (int i = 0; i < 1200; i++) {
        out.write(blank);
      }
    }
    assertThatThrownBy(() -> read(bomb.toByteArray()))
        .hasMessageContainingAll("64.0 MiB", "500 times");
  }

  @Property(tries = 300, seed = "1")
  void anyPathSurvivesAnyForm(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    String path =
        "/"
            + random
                .ints(12, 0, random.nextBoolean() ? 128 : 0xD000)
                .mapToObj(Character::toString)
                .collect(Collectors.joining())
            + "x";
    Form form = Form.values()[random.nextInt(Form.values().length)];

    assertThat(parse(form.line.apply(message("open", path, null)).getBytes(UTF_8)))
        .as(form.name())
        .extracting(AuditEvent::path)
        .containsExactly(path);
  }

  @Property(tries = 4000, seed = "2")
  void noDamageToAnyFormOrCodecCrashesOrInventsARelativePath(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    String line =
        Form.values()[random.nextInt(Form.values().length)].line.apply(
            message(random.nextBoolean() ? "open" : "rename", "/é\\a", "/b"));
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    List<String> codecs = List.of("gz", "bz2", "deflate", "snappy", "lz4", "zst");
    try (OutputStream out =
        random.nextInt(20) == 0
            ? compressed(codecs.get(random.nextInt(codecs.size())), stored)
            : stored) {
      out.write((line + "\n" + line).getBytes(UTF_8));
    }
    byte[] bytes = stored.toByteArray();
    byte[] telling = "\t\n \"{}[]<>\\=09\u0001".getBytes(UTF_8);
    for (int i = random.nextInt(6); i >= 0; i--) {
      bytes[random.nextInt(bytes.length)] =
          random.nextBoolean() ? telling[random.nextInt(telling.length)] : (byte) random.nextInt();
    }
    try {
      assertThat(
              parse(
                  Arrays.copyOf(
                      bytes, random.nextBoolean() ? bytes.length : random.nextInt(bytes.length))))
          .allMatch(event -> event.kind() == Kind.OTHER || event.path().startsWith("/"));
    } catch (LbmException refused) {
      assertThat(refused.reason().exitCode()).isEqualTo(ExitCode.BAD_INPUT);
    }
  }

  private static List<AuditEvent> parse(byte[] bytes) {
    List<AuditEvent> parsed = new ArrayList<>();
    try (LogCursor cursor =
        LogCursor.ofWhole(
            LogFile.ofStream("log", URI.create("log"), () -> new ByteArrayInputStream(bytes)),
            new LogClock(ZoneOffset.UTC, "auto"))) {
      Stream.generate(cursor::next).takeWhile(Objects::nonNull).forEach(parsed::add);
    }
    return parsed;
  }

  /** By Hadoop's own codec, where this host has what that needs. */
  private static OutputStream compressed(String kind, OutputStream out) throws IOException {
    return switch (kind) {
      case "zst" -> new ZstdOutputStream(out);
      case "lz4" -> new Lz4HadoopStreams().createOutputStream(out);
      case "lz4 frames" -> new FramedLZ4CompressorOutputStream(out);
      default ->
          CODECS.getCodec(new org.apache.hadoop.fs.Path("log." + kind)).createOutputStream(out);
    };
  }

  private static String field(String message, String name) {
    return Splitter.on('\t')
        .withKeyValueSeparator(Splitter.on('=').limit(2))
        .split(message)
        .get(name);
  }

  private static String json(String text) {
    return new TextNode(text).toString();
  }

  private static String atTabStops(String line) {
    StringBuilder spaced = new StringBuilder();
    line.chars()
        .forEach(
            c ->
                spaced.append(
                    c == '\t' ? " ".repeat(8 - spaced.length() % 8) : Character.toString(c)));
    return spaced.toString();
  }
}
