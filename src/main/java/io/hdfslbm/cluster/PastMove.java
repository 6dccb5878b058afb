package io.hdfslbm.cluster;

import java.time.Instant;

/**
 * A move that a stream which is still open may have lived through.
 *
 * @param done false if it is not known which of the two copies stayed, or will stay
 * @param until when every stream that was open during the move is taken to be closed
 */
public record PastMove(
    long group, int index, String from, String to, boolean done, Instant until) {}
