package io.hdfslbm.audit.parse;

import com.google.common.base.Splitter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Dynamometer's form: milliseconds from the log's start, ugi, command, source, destination and
 * address.
 */
final class HiveExport {
  static final char SEPARATOR = '\u0001';

  private HiveExport() {}

  /** It has no field for denied calls, so every open counts. */
  static @Nullable AuditEvent parse(String line) {
    List<String> fields = Splitter.on(SEPARATOR).limit(7).splitToList(line);
    if (fields.size() < 6 || !fields.get(0).matches("\\d{1,14}")) {
      return null;
    }
    return new AuditFields(
            true,
            fields.get(1),
            "",
            fields.get(2),
            AuditFields.unescape(fields.get(3)),
            AuditFields.unescape(fields.get(4)),
            false)
        .at(Long.parseLong(fields.get(0)));
  }
}
