package io.hdfslbm.plan;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.rule.Move;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One step of a plan.
 *
 * @param fileId finds the file if it has been renamed; may be {@link
 *     io.hdfslbm.cluster.HdfsFile#UNKNOWN_ID}
 * @param group the block group's id
 * @param from a DataNode's id
 * @param fromVolume the id of the block's disk there, if that is known. The target picks its own.
 * @param gain how much the objective falls, given the moves before this one
 */
public record PlannedMove(
    String path,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) long fileId,
    long group,
    int index,
    String from,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String fromVolume,
    String to,
    long bytes,
    double gain) {

  public static PlannedMove of(Move move, double gain) {
    HdfsFile file = move.departure().file();
    return new PlannedMove(
        file.path(),
        file.id(),
        move.group().id(),
        move.block().index(),
        move.source().id(),
        move.block().volume(),
        move.target().id(),
        move.bytes(),
        gain);
  }

  public PlannedMove ofFile(long id) {
    return new PlannedMove(path, id, group, index, from, fromVolume, to, bytes, gain);
  }

  public PastMove asPast(boolean done, Instant until) {
    return new PastMove(group, index, from, to, done, until, false);
  }
}
