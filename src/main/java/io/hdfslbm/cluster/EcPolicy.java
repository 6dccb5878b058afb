package io.hdfslbm.cluster;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a file is striped.
 *
 * @param dataUnits the paper's k
 * @param parityUnits the paper's r
 */
public record EcPolicy(String name, int dataUnits, int parityUnits, int cellBytes) {
  /** A replicated block is a group with one index and several copies of it. */
  public static final EcPolicy REPLICATION = new EcPolicy("replication", 1, 0, 1 << 20);

  /** HDFS keeps a block's index in the low four bits of its id. */
  public static final int MAX_WIDTH = 16;

  private static final Pattern NAME =
      Pattern.compile(".+-([1-9]\\d?)-([1-9]\\d?)-([1-9]\\d{0,5})[kK]");

  /** Reads a name such as {@code RS-6-3-1024k}. HDFS names custom policies the same way. */
  public static Optional<EcPolicy> named(String name) {
    if (name.equalsIgnoreCase(REPLICATION.name)) {
      return Optional.of(REPLICATION);
    }
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.of(
            new EcPolicy(
                name.substring(0, parts.end(3)).toUpperCase(Locale.ROOT) + "k",
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                1024 * Integer.parseInt(parts.group(3))))
        .filter(policy -> policy.width() <= MAX_WIDTH);
  }

  public boolean isStriped() {
    return parityUnits > 0;
  }

  public int width() {
    return dataUnits + parityUnits;
  }

  /** The length of one internal block. A short group has no data blocks past its last cell. */
  public long blockBytes(long groupBytes, int index) {
    long stripeBytes = (long) cellBytes * dataUnits;
    // Parity is as long as the first data block.
    long cellsBefore = index < dataUnits ? index : 0;
    long inLastStripe = groupBytes % stripeBytes - cellsBefore * cellBytes;
    return groupBytes / stripeBytes * cellBytes + Math.max(0, Math.min(cellBytes, inLastStripe));
  }
}
