package io.hdfslbm.audit.parse;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.Hashing;
import java.util.List;
import java.util.Map;

/**
 * Tells the lines that a shipper has sent twice, by the place in its file that it gives for each.
 */
final class Resends {
  /** Far more than the batch that a shipper repeats. */
  private static final int REMEMBERED = 50_000;

  private final Map<Long, Boolean> seen =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumSize(REMEMBERED)
          .<Long, Boolean>build()
          .asMap();

  /** A file that was rotated has the same places again, but other events at them. */
  boolean isRepeat(JsonNode envelope, List<AuditEvent> events) {
    JsonNode offset = envelope.has("offset") ? envelope.get("offset") : envelope.at("/log/offset");
    if (events.isEmpty() || !offset.isIntegralNumber()) {
      return false;
    }
    String place =
        String.join(
            "\n",
            envelope.path("host").toString(),
            envelope.path("log").toString(),
            envelope.path("source").toString(),
            offset.toString(),
            events.toString());
    return seen.put(Hashing.farmHashFingerprint64().hashUnencodedChars(place).asLong(), true)
        != null;
  }
}
