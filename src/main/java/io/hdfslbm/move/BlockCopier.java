package io.hdfslbm.move;

import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.rule.Move;
import java.util.Optional;

/** Has DataNodes copy blocks. The NameNode then has the source delete its copy. */
public interface BlockCopier extends AutoCloseable {
  /** How a copy ended. */
  enum Ending {
    COPIED,
    /** The target never began, or said that it gave up. */
    REFUSED,
    PINNED,
    /** The target had no volume with room. */
    TARGET_FULL,
    /** The source's bytes failed their checksum. */
    CORRUPT,
    /** We lost touch with the target, which may go on. */
    LOST
  }

  /** The cause is a phrase for the admin, and empty if the block was copied. */
  record Result(Ending ending, String cause) {}

  /** One copy under way. */
  interface Copy {
    /** Empty until it has ended. */
    Optional<Result> result();
  }

  /**
   * Starts a move that was just judged on these nodes. It asks the NameNode nothing, so that the
   * check of the lock is the last call before the copy.
   *
   * @return empty if the NameNode's placement policy refuses the move
   */
  Optional<Copy> start(Move move, Nodes nodes);

  @Override
  void close();
}
