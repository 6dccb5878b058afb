package io.hdfslbm.cluster;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;

/**
 * A move that a stream which is still open may have lived through.
 *
 * @param done false if it is not known which of the two copies stayed, or will stay
 * @param until when every stream that was open during the move is taken to be closed
 * @param refreshed whether every stream that has kept reading has fetched new locations since
 */
public record PastMove(
    long group,
    int index,
    String from,
    String to,
    boolean done,
    Instant until,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean refreshed) {
  public PastMove(long group, int index, String from, String to, boolean done, Instant until) {
    this(group, index, from, to, done, until, false);
  }

  public PastMove afterRefresh() {
    return new PastMove(group, index, from, to, done, until, true);
  }
}
