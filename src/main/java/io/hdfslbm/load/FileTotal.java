package io.hdfslbm.load;

/**
 * What the reads of one file amount to.
 *
 * @param load the mean over the window, in MiB/s
 */
public record FileTotal(String path, long reads, double load) {}
