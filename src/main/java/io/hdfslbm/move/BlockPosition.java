package io.hdfslbm.move;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.journal.MoveResult;
import io.hdfslbm.plan.PlannedMove;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Where the NameNode lists the block of a move that has started. */
enum BlockPosition {
  /** Its group is no more. */
  GONE,
  ON_TARGET,
  ON_BOTH,
  NOT_ON_TARGET,
  /** No copy is listed, as when its node has died. */
  NOWHERE;

  /** Throws {@link LbmException} in safe mode. */
  static BlockPosition of(PlannedMove move, Nameservice nameservice) throws IOException {
    BlockPosition position = ask(move, nameservice);
    // Afterwards, because the look-up itself may have waited out a restart.
    nameservice.checkWritable();
    // Safe mode may have ended just now, so the answer that would settle the move is asked for
    // again.
    return position == ON_TARGET ? ask(move, nameservice) : position;
  }

  private static BlockPosition ask(PlannedMove move, Nameservice nameservice) throws IOException {
    Optional<BlockGroup> group = nameservice.fileOf(move).flatMap(file -> file.group(move.group()));
    if (group.isEmpty()) {
      group =
          nameservice.findHeir(move.path(), move.group()).flatMap(file -> file.group(move.group()));
    }
    if (group.isEmpty()) {
      return GONE;
    }
    List<String> holders =
        group.get().copiesOf(move.index()).stream().map(InternalBlock::node).toList();
    if (holders.contains(move.to())) {
      return holders.size() == 1 ? ON_TARGET : ON_BOTH;
    }
    return holders.isEmpty() ? NOWHERE : NOT_ON_TARGET;
  }

  /** The move's result, if this position alone settles it. */
  Optional<MoveResult> resultOf(PlannedMove move) {
    return switch (this) {
      case GONE ->
          Optional.of(
              new MoveResult(
                  move,
                  MoveResult.Kind.SKIPPED,
                  "the file was deleted or rewritten during the move"));
      case ON_TARGET ->
          Optional.of(
              new MoveResult(
                  move, MoveResult.Kind.DONE, "the NameNode shows the block on the target alone"));
      case ON_BOTH, NOT_ON_TARGET, NOWHERE -> Optional.empty();
    };
  }
}
