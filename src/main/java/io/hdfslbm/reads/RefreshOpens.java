package io.hdfslbm.reads;

import com.google.common.hash.Hashing;
import io.hdfslbm.audit.parse.AuditEvent;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Recognises the opens that a client's refresher logs. It asks again for the locations of each of
 * its streams, at an interval that varies by a tenth, and reads nothing.
 */
final class RefreshOpens {
  /** The promised time is an upper limit, and a pass over many streams takes time too. */
  private static final double SHORTEST = 0.4;

  private static final double LONGEST = 1.25;

  /** Of two intervals in a row, the longer is at most this many times the shorter. */
  private static final double JITTER = 1.3;

  /** A client may have several streams on a file, which are refreshed nearly together. */
  private static final double TOGETHER = 0.1;

  /** A path may be long, so only its fingerprint is kept. */
  private record Reader(long path, String user, int client) {}

  private record Beat(long millis, long sinceLast, boolean isRefresh) {}

  private final double promisedMillis;
  private final int most;

  /** The least lately heard first. */
  private final Map<Reader, Beat> beats = new LinkedHashMap<>();

  RefreshOpens(Duration promised, int most) {
    promisedMillis = (double) promised.toMillis();
    this.most = most;
  }

  /** Must hear of every open, in the order of time. It knows a refresher by its third. */
  boolean isRefresh(AuditEvent open) {
    Reader reader =
        new Reader(
            Hashing.farmHashFingerprint64().hashUnencodedChars(open.path()).asLong(),
            open.user(),
            open.client());
    Beat last = beats.get(reader);
    long gap = last == null ? 0 : open.epochMillis() - last.millis;
    if (last != null && (double) gap < TOGETHER * promisedMillis) {
      return last.isRefresh;
    }
    boolean isRefresh =
        last != null
            && (double) gap >= SHORTEST * promisedMillis
            && (double) gap <= LONGEST * promisedMillis
            && (double) Math.max(gap, last.sinceLast)
                <= JITTER * (double) Math.min(gap, last.sinceLast);
    beats.remove(reader);
    beats.put(reader, new Beat(open.epochMillis(), gap, isRefresh));
    Iterator<Beat> oldest = beats.values().iterator();
    while ((double) (open.epochMillis() - oldest.next().millis) > LONGEST * promisedMillis
        || beats.size() > most) {
      oldest.remove();
    }
    return isRefresh;
  }
}
