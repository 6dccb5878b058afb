package io.hdfslbm.move;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.rule.Decision;
import io.hdfslbm.rule.Departure;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Holds a planned move against the cluster as it is now. */
final class MoveRecheck {
  private MoveRecheck() {}

  /** Takes the file under the name that found it. */
  static Move of(
      PlannedMove planned,
      Optional<HdfsFile> found,
      Nodes nodes,
      Rules rules,
      Trigger trigger,
      Duration streamAge)
      throws MoveRefusedException {
    // Apply and undo have no logs, and such a path finds its file under any name.
    if ((trigger == Trigger.APPLY || trigger == Trigger.UNDO)
        && !streamAge.isZero()
        && (HdfsPaths.isByInode(planned.path()) || HdfsPaths.isInSnapshot(planned.path()))) {
      throw new MoveRefusedException(
          "the plan knows the file only by its inode or in a snapshot, so it may have been renamed since; \"run\" can move it");
    }
    HdfsFile file = present(found, "the file no longer exists");
    BlockGroup group =
        present(
            file.group(planned.group()),
            "the file was rewritten, and no longer has this block group");
    if (!file.path().equals(planned.path()) && !streamAge.isZero()) {
      throw new MoveRefusedException(
          "the file has been renamed, and a stream that was opened under its earlier name could not find a moved block");
    }
    NodeInfo source =
        present(nodes.find(planned.from()), "the NameNode knows no DataNode " + planned.from());
    NodeInfo target =
        present(nodes.find(planned.to()), "the NameNode knows no DataNode " + planned.to());
    List<InternalBlock> copies = group.copiesOf(planned.index());
    if (copies.stream().anyMatch(copy -> copy.node().equals(target.id()))) {
      throw new MoveRefusedException("the block is already on the target");
    }
    if (!source.isInService()) {
      throw new MoveRefusedException("the source " + source + " is " + source.state());
    }
    String absent =
        copies.isEmpty()
            ? "the block is missing or corrupt"
            : "the block has moved, and is no longer on " + source;
    InternalBlock block =
        present(copies.stream().filter(copy -> copy.node().equals(source.id())).findAny(), absent);
    Move move = new Departure(file, group, block, source).to(target);
    Decision verdict = rules.judge(move);
    if (!verdict.isYes()) {
      throw new MoveRefusedException(verdict.reason());
    }
    return move;
  }

  private static <T> T present(Optional<T> value, String otherwise) throws MoveRefusedException {
    return value.orElseThrow(() -> new MoveRefusedException(otherwise));
  }
}
