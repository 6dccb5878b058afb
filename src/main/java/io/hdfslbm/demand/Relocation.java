package io.hdfslbm.demand;

/** A move that may have taken a block from one node to another. */
public record Relocation(long group, int index, String from, String to, long bytes, long millis) {}
