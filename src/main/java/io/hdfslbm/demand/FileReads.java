package io.hdfslbm.demand;

import org.jspecify.annotations.Nullable;

/**
 * The reads of one file, under the name that it had at the end of the log.
 *
 * @param otherPath where it is instead, if a rename's destination was a folder that already
 *     existed; the log does not tell
 * @param openedSingly whether its opens mostly stand alone, where a task that seeks logs two or
 *     three at once
 */
public record FileReads(
    String path, @Nullable String otherPath, Series series, boolean openedSingly) {}
