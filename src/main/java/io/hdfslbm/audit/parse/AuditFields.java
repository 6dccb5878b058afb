package io.hdfslbm.audit.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.audit.parse.AuditEvent.Kind;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/**
 * The fields of an audit line, in any form. A path is null if it was missing or damaged.
 *
 * @param ugi as in {@code report (auth:PROXY) via hive (auth:KERBEROS)}
 */
record AuditFields(
    boolean allowed,
    String ugi,
    String address,
    String command,
    @Nullable String source,
    @Nullable String destination,
    boolean webHdfs) {
  /** Returns null if a path that matters is missing. */
  @Nullable AuditEvent at(long millis) {
    byte[] bytes = (command + "\t").getBytes(UTF_8);
    Kind kind = allowed ? ApacheLayout.kind(bytes, 0, bytes.length) : Kind.OTHER;
    if (kind == Kind.OTHER) {
      return AuditEvent.other(millis);
    }
    if (source == null || !source.startsWith("/")) {
      return null;
    }
    return switch (kind) {
      case OPEN -> {
        int auth = ugi.indexOf(" (auth:");
        yield AuditEvent.open(
            millis, webHdfs, auth < 0 ? ugi : ugi.substring(0, auth), address.hashCode(), source);
      }
      case RENAME, RENAME_OVER ->
          destination == null || !destination.startsWith("/")
              ? null
              : AuditEvent.of(millis, kind, "", source, destination);
      default -> AuditEvent.of(millis, kind, "", source, "");
    };
  }

  /** Undoes the NameNode's escapes. Returns null if one is broken. */
  static @Nullable String unescape(String path) {
    try {
      return path.indexOf('\\') < 0 ? path : StringEscapeUtils.unescapeJava(path);
    } catch (IllegalArgumentException brokenEscape) {
      return null;
    }
  }
}
