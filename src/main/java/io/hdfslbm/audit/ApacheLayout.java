package io.hdfslbm.audit;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.audit.AuditEvent.Kind;
import java.time.ZoneId;
import java.util.Arrays;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/**
 * Parses a line as Apache Hadoop logs it: a timestamp, any log4j prefix, and tab-separated fields.
 * Values can hold spaces and {@code =}, but a tab in a path is always escaped.
 */
final class ApacheLayout {
  private static final byte[] ALLOWED = ascii("allowed=");
  private static final byte[] TRUE = ascii("true\t");
  private static final byte[] FALSE = ascii("false\t");
  private static final byte[] UGI = ascii("\tugi=");
  private static final byte[] CMD = ascii("\tcmd=");
  private static final byte[] SRC = ascii("\tsrc=");
  private static final byte[] DST = ascii("\tdst=");
  private static final byte[] PERM = ascii("\tperm=");
  private static final byte[] WEBHDFS = ascii("\tproto=webhdfs");
  private static final byte[] AUTH = ascii(" (auth:");
  private static final byte[] OPEN = ascii("open\t");
  private static final byte[] CREATE = ascii("create\t");
  private static final byte[] DELETE = ascii("delete\t");
  private static final byte[] RENAME = ascii("rename\t");
  private static final byte[] RENAME_WITH_OPTIONS = ascii("rename (");
  private static final byte[] TO_TRASH = ascii("TO_TRASH");

  private final Timestamps timestamps;

  ApacheLayout(ZoneId zone) {
    timestamps = new Timestamps(zone);
  }

  /** Returns null if this is not a whole audit line. */
  @Nullable AuditEvent parse(byte[] line, int start, int end) {
    long time = timestamps.parse(line, start, end);
    int allowed = after(ALLOWED, line, start, end);
    int ugi = after(UGI, line, allowed, end);
    int cmd = after(CMD, line, ugi, end);
    int src = after(SRC, line, cmd, end);
    int dst = after(DST, line, src, end);
    if (time == Timestamps.NONE || dst < 0) {
      return null;
    }
    if (!isAt(TRUE, line, allowed, end)) {
      return isAt(FALSE, line, allowed, end) ? AuditEvent.other(time) : null;
    }
    Kind kind = kind(line, cmd, src);
    if (kind == Kind.OTHER) {
      return AuditEvent.other(time);
    }
    String path = path(line, src, dst - DST.length);
    if (path == null) {
      return null;
    }
    return switch (kind) {
      case OPEN -> {
        boolean web = after(WEBHDFS, line, dst, end) >= 0;
        yield new AuditEvent(time, web ? Kind.WEB_OPEN : Kind.OPEN, user(line, ugi, cmd), path, "");
      }
      case RENAME, RENAME_OVER -> {
        int perm = after(PERM, line, dst, end);
        String destination = perm < 0 ? null : path(line, dst, perm - PERM.length);
        yield destination == null ? null : new AuditEvent(time, kind, "", path, destination);
      }
      default -> new AuditEvent(time, kind, "", path, "");
    };
  }

  private static Kind kind(byte[] line, int cmd, int end) {
    if (isAt(OPEN, line, cmd, end)) {
      return Kind.OPEN;
    } else if (isAt(CREATE, line, cmd, end)) {
      return Kind.CREATE;
    } else if (isAt(DELETE, line, cmd, end)) {
      return Kind.DELETE;
    } else if (isAt(RENAME, line, cmd, end)) {
      return Kind.RENAME;
    } else if (isAt(RENAME_WITH_OPTIONS, line, cmd, end)) {
      return after(TO_TRASH, line, cmd, end) >= 0 ? Kind.DELETE : Kind.RENAME_OVER;
    }
    return Kind.OTHER;
  }

  /** In {@code report (auth:PROXY) via hive (auth:KERBEROS)}, the reader is {@code report}. */
  private static String user(byte[] line, int ugi, int cmd) {
    int end = after(AUTH, line, ugi, cmd) - AUTH.length;
    if (end < ugi) {
      end = ugi;
      while (line[end] != '\t') {
        end++;
      }
    }
    return new String(line, ugi, end - ugi, UTF_8);
  }

  private static @Nullable String path(byte[] line, int start, int end) {
    if (start == end || line[start] != '/') {
      return null;
    }
    String path = new String(line, start, end - start, UTF_8);
    try {
      return path.indexOf('\\') < 0 ? path : StringEscapeUtils.unescapeJava(path);
    } catch (IllegalArgumentException brokenEscape) {
      return null;
    }
  }

  /** The position just past the first match. Returns -1 for none, and passes a -1 on. */
  private static int after(byte[] wanted, byte[] line, int from, int end) {
    if (from >= 0) {
      for (int i = from; i <= end - wanted.length; i++) {
        if (line[i] == wanted[0] && isAt(wanted, line, i, end)) {
          return i + wanted.length;
        }
      }
    }
    return -1;
  }

  private static boolean isAt(byte[] wanted, byte[] line, int at, int end) {
    return at + wanted.length <= end
        && Arrays.equals(line, at, at + wanted.length, wanted, 0, wanted.length);
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
