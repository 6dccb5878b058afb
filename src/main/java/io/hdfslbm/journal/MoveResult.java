package io.hdfslbm.journal;

import io.hdfslbm.io.JsonFields;
import io.hdfslbm.plan.PlannedMove;
import java.util.Locale;

/**
 * What became of one planned move.
 *
 * @param reason a phrase for the admin
 */
public record MoveResult(PlannedMove move, Kind kind, String reason) {
  /** What happened, as far as later rounds care. */
  public enum Kind {
    DONE(Status.DONE),
    SKIPPED(Status.SKIPPED),
    /** The target never had a copy. */
    NOT_COPIED(Status.FAILED),
    /** Nor had it room for one. */
    TARGET_FULL(Status.FAILED),
    /** The block's writer pinned it to its node, which is nobody's fault. */
    PINNED(Status.FAILED),
    /** The block stayed, but the NameNode may have listed a copy on the target for a while. */
    REVERTED(Status.FAILED),
    UNCONFIRMED(Status.UNCONFIRMED);

    private final Status status;

    Kind(Status status) {
      this.status = status;
    }
  }

  public Status status() {
    return kind.status;
  }

  public boolean pinned() {
    return kind == Kind.PINNED;
  }

  /** Whether a reader may have been told of a copy on the target. */
  public boolean mayHaveCopied() {
    return kind == Kind.DONE || kind == Kind.REVERTED || kind == Kind.UNCONFIRMED;
  }

  public JsonFields toJson() {
    return new JsonFields().putAll(move).put("status", status()).put("reason", reason);
  }

  /** How a move ended, as admins see it. */
  public enum Status {
    /** The NameNode shows the index on the target alone. */
    DONE,
    /** It was never started, or its file went away. */
    SKIPPED,
    /** It was started, and the block stayed where it was. */
    FAILED,
    /** Its deadline passed, or we lost touch with the target. It may still finish. */
    UNCONFIRMED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
