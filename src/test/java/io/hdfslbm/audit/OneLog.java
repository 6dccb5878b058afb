package io.hdfslbm.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.audit.parse.LogClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.text.StringEscapeUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;

/** For tests that write a log, and look at the events that it gives. */
abstract class OneLog {
  static final long MILLIS = Instant.parse("2026-03-14T15:09:26.535Z").toEpochMilli();
  static final String STAMP = "2026-03-14 15:09:26,535";
  static final String LOGGER = " INFO FSNamesystem.audit: ";

  @TempDir Path folder;
  final List<AuditEvent> events = new ArrayList<>();
  final List<String> said = new ArrayList<>();
  LogClock clock = new LogClock(ZoneOffset.UTC, "auto");

  static String message(String command, String source, String destination) {
    return "allowed=true\tugi=report (auth:PROXY) via hive/gw@EXAMPLE.COM (auth:KERBEROS)\tip=/192.0.2.7\tcmd="
        + command
        + "\tsrc="
        + StringEscapeUtils.escapeJava(source)
        + "\tdst="
        + StringEscapeUtils.escapeJava(destination)
        + "\tperm=null\tproto=rpc";
  }

  LineCounts read(String text) throws IOException {
    return read(text.getBytes(UTF_8));
  }

  LineCounts read(byte[] content) throws IOException {
    Files.setLastModifiedTime(
        Files.write(folder.resolve("log"), content), FileTime.fromMillis(MILLIS + 60_000));
    return new AuditLogs(
            new LogFinder(new Configuration(false)).find(List.of(folder.toString())), clock)
        .read(
            event -> {
              if (event.kind() != Kind.OTHER) {
                events.add(event);
              }
            },
            said::add);
  }
}
