package io.hdfslbm.report;

import io.hdfslbm.Units;
import io.hdfslbm.plan.PlannedMove;
import java.util.List;
import java.util.function.UnaryOperator;

/** A plan's moves, as the terminal and the page both show them. */
public final class MovesTable {
  public static final List<String> HEADINGS =
      List.of(">#", "from", "to", ">bytes", ">gain", ">index", "file");

  private MovesTable() {}

  /** The position counts from 0, and {@code names} takes a DataNode's id. */
  public static List<Object> row(int position, PlannedMove move, UnaryOperator<String> names) {
    return List.of(
        position + 1,
        names.apply(move.from()),
        names.apply(move.to()),
        Units.bytes(move.bytes()),
        Table.figure(move.gain()),
        move.index(),
        move.path());
  }
}
