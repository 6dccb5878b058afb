package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.plan.PlannedMove;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A plan's moves, as the terminal and the page both show them. */
public final class MovesTable {
  public static final List<String> HEADINGS =
      List.of(">#", "from", "to", ">bytes", ">gain", ">index", "file");

  private MovesTable() {}

  /** Names a DataNode, and with a volume its disk too, by their ids. */
  public interface Names {
    String of(String node, @Nullable String volume);
  }

  /** The position counts from 0. */
  public static List<Object> row(int position, PlannedMove move, Names names) {
    return List.of(
        position + 1,
        names.of(move.from(), move.fromVolume()),
        names.of(move.to(), null),
        Units.bytes(move.bytes()),
        Table.figure(move.gain()),
        move.index(),
        move.path());
  }
}
