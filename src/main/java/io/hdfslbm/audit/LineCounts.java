package io.hdfslbm.audit;

import io.hdfslbm.Units;
import org.jspecify.annotations.Nullable;

/**
 * How many lines were read.
 *
 * @param malformed lines that are neither blank nor whole audit lines
 * @param firstMalformed as {@code file:line}
 */
public record LineCounts(long read, long malformed, @Nullable String firstMalformed) {
  public static final LineCounts NONE = new LineCounts(0, 0, null);

  public String describeMalformed() {
    return "skipped "
        + Units.count(malformed, "malformed line")
        + ", the first at "
        + firstMalformed
        + ".";
  }

  LineCounts plus(LineCounts later) {
    return new LineCounts(
        read + later.read,
        malformed + later.malformed,
        firstMalformed != null ? firstMalformed : later.firstMalformed);
  }
}
