package io.hdfslbm.cluster;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.hdfslbm.io.JsonObject;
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
  private static final String UNKNOWN_NODE = "?";

  public static PastMove read(JsonObject move) {
    return new PastMove(
        move.id("group"),
        move.index("index", EcPolicy.MAX_WIDTH),
        move.text("from"),
        move.text("to"),
        move.flag("done", true),
        move.time("until"),
        move.flag("refreshed", false));
  }

  /** Stands for any moves in the group's file that another program may have made unseen. */
  public static PastMove unseen(long group, Instant until) {
    return new PastMove(group, 0, UNKNOWN_NODE, UNKNOWN_NODE, false, until, false);
  }

  @JsonIgnore
  public boolean isUnseen() {
    return from.equals(UNKNOWN_NODE);
  }

  public PastMove afterRefresh() {
    return new PastMove(group, index, from, to, done, until, true);
  }
}
