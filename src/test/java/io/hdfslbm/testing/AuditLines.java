package io.hdfslbm.testing;

import io.hdfslbm.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.stream.IntStream;
import org.apache.commons.text.StringEscapeUtils;

/** Builds an audit log as the NameNode writes it, on 2026-01-01 from 10:00 UTC. */
public final class AuditLines {
  public static final Instant START = Instant.parse("2026-01-01T10:00:00Z");

  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss,SSS").withZone(ZoneOffset.UTC);

  private final StringBuilder text = new StringBuilder();
  private Instant now = START;
  private String ugi = "etl (auth:SIMPLE)";
  private String protocol = "rpc";

  public AuditLines at(double seconds) {
    now = START.plusMillis(Math.round(1000 * seconds));
    return this;
  }

  public AuditLines by(String newUgi) {
    ugi = newUgi;
    return this;
  }

  public AuditLines via(String newProtocol) {
    protocol = newProtocol;
    return this;
  }

  public AuditLines open(String path) {
    return command("open", path, null);
  }

  public AuditLines open(String path, int times) {
    IntStream.range(0, times).forEach(i -> open(path));
    return this;
  }

  public AuditLines denied(String command, String path) {
    return line(false, command, path, null);
  }

  public AuditLines command(String command, String source, String destination) {
    return line(true, command, source, destination);
  }

  public AuditLines raw(String more) {
    text.append(more);
    return this;
  }

  public Path writeTo(Path file) throws IOException {
    return Files.writeString(file, text);
  }

  @Override
  public String toString() {
    return text.toString();
  }

  private AuditLines line(boolean allowed, String command, String source, String destination) {
    return raw(
        Units.format(
            "%s INFO FSNamesystem.audit: allowed=%s\tugi=%s\tip=/192.0.2.7\tcmd=%s\tsrc=%s\tdst=%s\tperm=null\tproto=%s\n",
            STAMP.format(now),
            allowed,
            ugi,
            command,
            StringEscapeUtils.escapeJava(source),
            StringEscapeUtils.escapeJava(destination),
            protocol));
  }
}
