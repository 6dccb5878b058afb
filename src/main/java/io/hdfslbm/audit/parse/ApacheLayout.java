package io.hdfslbm.audit.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.audit.parse.AuditEvent.Kind;
import io.hdfslbm.audit.parse.Bytes.Token;
import java.util.Arrays;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * Parses a line as Apache Hadoop logs it: a timestamp, any log4j prefix, and tab-separated fields.
 * Values can hold spaces and {@code =}, but a tab in a path is always escaped.
 */
public final class ApacheLayout {
  private static final Token ALLOWED = new Token("allowed=true");
  private static final Token SAMPLE_OF_DROPPED = new Token("including: allowed=true");
  private static final Token DENIED = new Token("allowed=false");
  private static final Token DENIED_OF_DROPPED = new Token("including: allowed=false");
  private static final Token UGI = new Token("ugi=");
  private static final Token IP = new Token("ip=");
  private static final Token CMD = new Token("cmd=");
  private static final Token SRC = new Token("src=");
  private static final Token DST = new Token("dst=");
  private static final Token WEBHDFS = new Token("proto=webhdfs");
  private static final Token AUTH = new Token(" (auth:");
  private static final Token OPEN = new Token("open\t");
  private static final Token CREATE = new Token("create\t");
  private static final Token DELETE = new Token("delete\t");
  private static final Token RENAME = new Token("rename\t");
  private static final Token RENAME_WITH_OPTIONS = new Token("rename (");
  private static final Token RENAME_SNAPSHOT = new Token("renameSnapshot\t");
  private static final Token TO_TRASH = new Token("TO_TRASH");

  private static final int USER_BITS = 6;

  private final Timestamps timestamps;
  private final byte[][] ugis = new byte[1 << USER_BITS][0];
  private final String[] users = Collections.nCopies(1 << USER_BITS, "").toArray(String[]::new);

  private AuditEvent lastOther = AuditEvent.other(Timestamps.NONE);

  public ApacheLayout(Timestamps timestamps) {
    this.timestamps = timestamps;
  }

  /** Returns null if this is not a whole audit line. */
  public @Nullable AuditEvent parse(LineReader line) {
    int ugi = field(UGI, line, 1);
    int cmd = field(CMD, line, ugi + 1);
    if (cmd + 2 >= line.fields() || !starts(SRC, line, cmd + 1) || !starts(DST, line, cmd + 2)) {
      return null;
    }
    boolean allowed = ends(ALLOWED, line, ugi - 1);
    byte first = line.buffer()[line.start(0)];
    // XML, JSON and CSV can have the same tabs within them, and escapes of their own.
    if ((!allowed && (!ends(DENIED, line, ugi - 1) || ends(DENIED_OF_DROPPED, line, ugi - 1)))
        || ends(SAMPLE_OF_DROPPED, line, ugi - 1)
        || ((first < '0' || first > '9') && isEnveloped(line))
        || line.buffer()[Math.max(0, line.end(ugi - 1) - ALLOWED.length() - 1)] == '"') {
      return null;
    }
    long time = timestamps.parse(line.buffer(), line.start(0), line.end(ugi - 1));
    if (time == Timestamps.NONE) {
      return null;
    }
    Kind kind =
        allowed
            ? kind(line.buffer(), line.start(cmd) + CMD.length(), line.start(cmd + 1))
            : Kind.OTHER;
    if (kind == Kind.OTHER) {
      lastOther = lastOther.epochMillis() == time ? lastOther : AuditEvent.other(time);
      return lastOther;
    }
    String path = path(line, cmd + 1);
    // A second ugi means that two lines ran together.
    if (path == null || field(UGI, line, cmd + 3) < line.fields()) {
      return null;
    }
    if (kind == Kind.OPEN) {
      boolean web = field(WEBHDFS, line, cmd + 3) < line.fields();
      return AuditEvent.open(time, web, user(line, ugi), client(line, ugi + 1), path);
    }
    if (kind == Kind.RENAME || kind == Kind.RENAME_OVER) {
      // Without a field after it, the destination may have been cut short.
      String destination = cmd + 3 < line.fields() ? path(line, cmd + 2) : null;
      return destination == null ? null : AuditEvent.of(time, kind, "", path, destination);
    }
    return AuditEvent.of(time, kind, "", path, "");
  }

  private static boolean isEnveloped(LineReader line) {
    String prefix =
        new String(line.buffer(), line.start(0), line.end(0) - line.start(0), ISO_8859_1);
    return XmlLayout.isMarkup(prefix)
        || JsonObjects.isJson(prefix)
        || prefix.startsWith("\"")
        || prefix.contains("message repeated");
  }

  /** The command must have its tab after it. */
  static Kind kind(byte[] line, int cmd, int end) {
    if (OPEN.isAt(line, cmd, end)) {
      return Kind.OPEN;
    } else if (CREATE.isAt(line, cmd, end)) {
      return Kind.CREATE;
    } else if (DELETE.isAt(line, cmd, end)) {
      return Kind.DELETE;
    } else if (RENAME.isAt(line, cmd, end)) {
      return Kind.RENAME;
    } else if (RENAME_WITH_OPTIONS.isAt(line, cmd, end)) {
      return TO_TRASH.find(line, cmd, end) >= 0 ? Kind.TRASH : Kind.RENAME_OVER;
    } else if (RENAME_SNAPSHOT.isAt(line, cmd, end)) {
      return Kind.RENAME_OVER;
    }
    return Kind.OTHER;
  }

  /** In {@code report (auth:PROXY) via hive (auth:KERBEROS)}, the reader is {@code report}. */
  private String user(LineReader line, int ugi) {
    int start = line.start(ugi) + UGI.length();
    // A few users make nearly all reads. Other fields follow, so there are eight bytes to hash.
    int place =
        (int)
            ((Bytes.word(line.buffer(), start) * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - USER_BITS));
    byte[] known = ugis[place];
    if (!Arrays.equals(line.buffer(), start, line.end(ugi), known, 0, known.length)) {
      ugis[place] = Arrays.copyOfRange(line.buffer(), start, line.end(ugi));
      int auth = AUTH.find(line.buffer(), start, line.end(ugi));
      users[place] =
          new String(line.buffer(), start, (auth < 0 ? line.end(ugi) : auth) - start, UTF_8);
    }
    return users[place];
  }

  /** The hash that the address would have as a string. */
  private static int client(LineReader line, int field) {
    int hash = 0;
    if (starts(IP, line, field)) {
      for (int at = line.start(field) + IP.length(), end = line.end(field); at < end; at++) {
        hash = 31 * hash + line.buffer()[at];
      }
    }
    return hash;
  }

  private static @Nullable String path(LineReader line, int field) {
    int start = line.start(field) + SRC.length();
    if (line.buffer()[start] != '/') {
      return null;
    }
    String path = new String(line.buffer(), start, line.end(field) - start, UTF_8);
    // The NameNode escapes each quote, so two in a row are a CSV file's doing.
    return path.contains("\"\"") ? null : AuditFields.unescape(path);
  }

  /** The first field from this one that starts so, or a number past the last field. */
  private static int field(Token name, LineReader line, int from) {
    int field = from;
    while (field < line.fields() && !starts(name, line, field)) {
      field++;
    }
    return field;
  }

  private static boolean starts(Token token, LineReader line, int field) {
    return token.isAt(line.buffer(), line.start(field), line.end(field));
  }

  private static boolean ends(Token token, LineReader line, int field) {
    return token.isAt(line.buffer(), line.end(field) - token.length(), line.end(field));
  }
}
